//! One thing that is wrong, in the words that every screen uses for it.

use std::fmt;

use duebook_billing::{Message, message, words};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::accounts::Account;

words! {
    /// The most serious first.
    pub enum TroubleKind {
        /// The database failed its integrity check. Nothing is charged from it.
        Damage = "damage",
        /// The guard has stopped charging.
        Restored = "restored",
        /// The records or the guard's mark cannot be used, or no charger is running.
        Charger = "charger",
        /// One account's charges cannot be recorded.
        Lane = "lane",
        /// A provider does not answer, or refuses an account.
        Account = "account",
        /// Other recurring work, such as backups or mail. Charging goes on without it.
        Job = "job",
        /// The data folder is somewhere that can damage a database.
        Folder = "folder",
    }
}

impl TroubleKind {
    /// Whether every charge goes out and every provider answers all the same.
    pub fn is_minor(self) -> bool {
        matches!(self, Self::Job | Self::Folder)
    }

    pub(crate) fn stops_everything(self) -> bool {
        match self {
            Self::Damage | Self::Restored | Self::Charger => true,
            Self::Lane | Self::Account | Self::Job | Self::Folder => false,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
pub struct Trouble {
    pub kind: TroubleKind,
    /// The same for as long as it lasts. It holds no name.
    pub key: String,
    /// The account that it is about.
    pub account: Option<String>,
    /// What does not work.
    pub title: Message,
    pub cause: Option<Message>,
}

impl Trouble {
    fn new(kind: TroubleKind, key: &str, title: Message) -> Self {
        Self { kind, key: key.to_owned(), account: None, title, cause: None }
    }

    pub(crate) fn because(self, cause: Message) -> Self {
        Self { cause: Some(cause), ..self }
    }

    pub(crate) fn charger(key: &str) -> Self {
        Self::new(TroubleKind::Charger, key, message!("Nothing is being charged."))
    }

    pub(crate) fn damage(cause: Message) -> Self {
        Self { kind: TroubleKind::Damage, ..Self::charger("damage").because(cause) }
    }

    pub(crate) fn restored() -> Self {
        let title = message!("Charging is stopped until you review a restore or a copy.");
        Self::new(TroubleKind::Restored, "stopped", title)
    }

    pub(crate) fn job(key: &str, title: Message) -> Self {
        Self::new(TroubleKind::Job, key, title)
    }

    pub(crate) fn folder(cause: Message) -> Self {
        let title = message!("The data folder is not in a safe place.");
        Self::new(TroubleKind::Folder, "folder", title).because(cause)
    }

    fn about(self, account: &Account) -> Self {
        let key = format!("{}:{}", self.key, account.ulid);
        Self { key, account: Some(account.name.clone()), ..self }
    }

    pub(crate) fn lane(account: &Account) -> Self {
        let title = message!("The charges of {name} are not going out.", name = account.name);
        Self::new(TroubleKind::Lane, "lane", title).about(account)
    }

    pub(crate) fn mirroring(account: &Account) -> Self {
        let title = message!(
            "What the provider charges for {name} is not being recorded.",
            name = account.name
        );
        Self::job("mirroring", title).about(account)
    }

    pub(crate) fn account(account: &Account) -> Option<Self> {
        let problem = account.problem.as_ref()?;
        let title = message!("The account {name} is not working.", name = account.name);
        let trouble = Self::new(TroubleKind::Account, problem.kind.as_str(), title);
        Some(trouble.about(account).because(problem.message.clone()))
    }

    pub(crate) fn stops(&self, account: &Account) -> bool {
        matches!(self.kind, TroubleKind::Lane | TroubleKind::Account)
            && self.account.as_ref() == Some(&account.name)
    }
}

impl fmt::Display for Trouble {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.title.fmt(f)?;
        self.cause.iter().try_for_each(|cause| write!(f, " {cause}"))
    }
}
