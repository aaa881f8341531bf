//! One window for each data folder. A later launch leaves a request in the folder, which works the
//! same on every system and needs no message bus.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use duebook_billing::message;

use crate::base::files::{Lock, Sharing, create_private_dir, open_private};
use crate::{Error, ErrorCode, Result};

const LOCK_FILE: &str = "window.lock";
const POLL: Duration = Duration::from_millis(250);
const POLLS_FOR_AN_ANSWER: u32 = 240;

/// What a later launch wants of the window that is already there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Summons {
    Show,
    ShowDemo,
}

impl Summons {
    fn file(self, folder: &Path) -> PathBuf {
        folder.join(match self {
            Self::Show => "window.show",
            Self::ShowDemo => "window.demo",
        })
    }
}

/// The right to be this data folder's window, until the process ends.
pub struct Instance {
    folder: PathBuf,
    _lock: Lock,
}

impl Instance {
    /// `None` if another window has the folder and has taken the summons. If that one is quitting,
    /// this one takes its place. Fails with [`ErrorCode::Busy`] if it does neither.
    pub async fn claim(folder: &Path, summons: Option<Summons>) -> Result<Option<Self>> {
        create_private_dir(folder)?;
        for poll in 0..POLLS_FOR_AN_ANSWER {
            if let Some(lock) = Lock::try_take(&folder.join(LOCK_FILE), Sharing::Exclusive)? {
                let instance = Self { folder: folder.to_owned(), _lock: lock };
                while instance.take_summons().is_some() {}
                return Ok(Some(instance));
            }
            match summons.map(|summons| summons.file(folder)) {
                Some(request) if poll == 0 => drop(open_private(&request)?),
                Some(request) if request.exists() => {}
                _ => return Ok(None),
            }
            tokio::time::sleep(POLL).await;
        }
        let stuck =
            message!("Duebook is already running on this data folder, but does not answer.");
        Err(Error::new(ErrorCode::Busy, stuck))
    }

    /// Waits for a later launch.
    pub async fn summoned(&self) -> Summons {
        loop {
            tokio::time::sleep(POLL).await;
            if let Some(summons) = self.take_summons() {
                return summons;
            }
        }
    }

    fn take_summons(&self) -> Option<Summons> {
        let taken = |summons: &Summons| fs::remove_file(summons.file(&self.folder)).is_ok();
        [Summons::ShowDemo, Summons::Show].into_iter().find(taken)
    }
}
