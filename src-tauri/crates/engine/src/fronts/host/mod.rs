//! What the window runs on: the merchant's data folder with its charger, and the demo beside it.

mod alerts;
mod background;
mod browser;
mod demo;
mod desktop;
mod instance;
mod news;
mod quitting;
mod restore;
mod session;

use std::path::PathBuf;
use std::sync::Arc;

use duebook_billing::{Time, message};
use serde::Serialize;
use serde_json::Value;
use tokio::sync::{Mutex, RwLock, watch};
use ts_rs::TS;

use crate::base::commands::{self, commands};
use crate::collecting::charging::ChargerState;
use crate::fronts::demo::{DemoAuthorisation, DemoCardEntry, DemoStep, PhoneAnswer, PhonePrompt};
use crate::payers::instruments::InstrumentTarget;
use crate::store::settings;
use crate::upkeep::backups::Backup;
use crate::upkeep::health::LAST_RUN;
use crate::waiting::health::{self, Health};
use crate::{Engine, Error, Options, Result, start_logging};
pub use alerts::Alerts;
pub use desktop::{Desktop, TrayLabels};
pub use instance::{Instance, Summons};
use session::Session;

#[derive(Clone, Debug, Default)]
pub struct HostOptions {
    /// By default, the user's data folder. The demo is in its `demo` subfolder.
    pub data_dir: Option<PathBuf>,
    /// Open on the demo, and leave the real data alone until the demo is left.
    pub demo: bool,
}

pub struct Host {
    options: Result<Options>,
    /// It keeps charging while the demo is shown.
    real: RwLock<Option<Result<Session>>>,
    demo: RwLock<demo::Slot>,
    /// The demo is built at the first command, so that the window can show that it is waiting.
    starts_in_demo: Mutex<bool>,
    changes: watch::Sender<u64>,
    background: background::Background,
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct Status {
    pub demo: bool,
    /// The engine's clock, which the demo can move.
    pub now: Time,
    pub data_dir: PathBuf,
    /// Why the database cannot be opened. Only the backup commands work then.
    pub failure: Option<Error>,
    pub charger: Option<ChargerState>,
    pub last_run_at: Option<Time>,
    /// `None` while the database cannot be opened.
    pub health: Option<Health>,
}

commands! {
    for Host;
    /// Waits for the demo to be built, if the window started on it.
    status(()) -> Status = status;
    /// Builds the demo the first time, which takes some seconds.
    open_demo(()) -> () = demo::open;
    leave_demo(()) -> () = demo::leave;
    reset_demo(()) -> () = demo::reset;
    /// Moves the demo's clock, charging whatever falls due on the way.
    advance_demo(DemoStep) -> () = demo::advance;
    /// Plays the payer of a standing order at the bank's page.
    answer_demo_order(DemoAuthorisation) -> () = demo::answer_order;
    /// Plays the payer on a provider's card page.
    enter_demo_card(DemoCardEntry) -> () = demo::enter_card;
    /// Opens a web page in the system's browser.
    open_link(browser::WebLink) -> () = browser::open_link;
    /// What waits for the demo's payers in their banking apps.
    demo_prompts(()) -> Vec<PhonePrompt> = demo::prompts;
    answer_demo_prompt(PhoneAnswer) -> () = demo::answer_prompt;
    /// Removes an alias as its payer would.
    revoke_demo_alias(InstrumentTarget) -> () = demo::revoke_alias;
    /// Tries again to open a database that could not be opened.
    reopen(()) -> () = reopen;
    list_backups(()) -> Vec<Backup> = restore::list;
    restore_backup(restore::RestoreRequest) -> () = restore::restore;
    undo_restore(()) -> () = restore::undo;
    /// `None` while the real records are closed.
    background_settings(()) -> Option<background::BackgroundSettings> = background::show;
    change_background(background::BackgroundChange) -> () = background::change;
    try_notification(()) -> () = background::try_notification;
    /// Gives the tray and desktop notifications the window's language.
    set_translations(desktop::Translations) -> () = desktop::set_translations;
    /// `None` if no charge depends on this program running.
    quit_notice(()) -> Option<quitting::QuitNotice> = quitting::quit_notice;
    quit(()) -> () = quitting::quit;
}

impl Host {
    /// Never fails: `status` reports a data folder that cannot be opened.
    pub async fn start(start: HostOptions) -> Arc<Self> {
        let options = Options::for_user(start.data_dir);
        if let Ok(options) = &options {
            start_logging(&options.data_dir);
        }
        Self::start_with(options, start.demo).await
    }

    /// Like [`Self::start`], with the caller's own folders, clock and logging.
    pub async fn start_with(options: Result<Options>, demo: bool) -> Arc<Self> {
        let host = Arc::new(Self {
            options,
            real: RwLock::new(None),
            demo: RwLock::new(None),
            starts_in_demo: Mutex::new(demo),
            changes: watch::Sender::new(0),
            background: background::Background::default(),
        });
        if !demo {
            host.open_real(&mut *host.real.write().await).await;
        }
        host
    }

    /// Runs a command by name, on the demo if that is shown.
    pub async fn dispatch(&self, name: &str, input: Value) -> Result<Value> {
        match commands::find(&[COMMANDS], name) {
            Some(command) => (command.call)(self, input).await,
            None => self.shown().await?.0.dispatch(name, input).await,
        }
    }

    /// Changes whenever a screen may be out of date.
    pub fn changes(&self) -> watch::Receiver<u64> {
        self.changes.subscribe()
    }

    /// Waits briefly for requests in flight.
    pub async fn shut_down(&self) {
        if let Some(Ok(session)) = self.real.write().await.take() {
            session.close().await;
        }
        demo::close(&mut *self.demo.write().await).await;
    }

    fn announce(&self) {
        self.changes.send_modify(|count| *count += 1);
    }

    fn data_dir(&self) -> Result<PathBuf> {
        self.options.clone().map(|options| options.data_dir)
    }

    async fn open_real(&self, slot: &mut Option<Result<Session>>) {
        if !matches!(slot, Some(Ok(_))) {
            let engine = async { Engine::open(self.options.clone()?).await }.await;
            *slot = Some(engine.map(|engine| Session::start(engine, self.changes.clone())));
        }
        self.announce();
    }

    async fn real(&self) -> Option<(Engine, Option<ChargerState>)> {
        let real = self.real.read().await;
        let session = real.as_ref()?.as_ref().ok()?;
        Some((session.engine.clone(), session.charger()))
    }

    /// The engine whose data the window shows, its charger's state, and whether it is the demo.
    async fn shown(&self) -> Result<(Engine, Option<ChargerState>, bool)> {
        let mut starts_in_demo = self.starts_in_demo.lock().await;
        if *starts_in_demo {
            demo::open(self, ()).await?;
            *starts_in_demo = false;
        }
        drop(starts_in_demo);
        if let Some((_, session)) = &*self.demo.read().await {
            return Ok((session.engine.clone(), session.charger(), true));
        }
        match &*self.real.read().await {
            Some(Ok(session)) => Ok((session.engine.clone(), session.charger(), false)),
            Some(Err(error)) => Err(error.clone()),
            None => Err(closed()),
        }
    }
}

fn closed() -> Error {
    Error::refused(message!("The data folder is closed."))
}

async fn status(host: &Host, (): ()) -> Result<Status> {
    let mut status = Status {
        demo: false,
        now: crate::Clock::system().now(),
        data_dir: host.data_dir().unwrap_or_default(),
        failure: None,
        charger: None,
        last_run_at: None,
        health: None,
    };
    let filled = async {
        let (engine, charger, demo) = host.shown().await?;
        (status.demo, status.now, status.charger) = (demo, engine.now(), charger);
        status.last_run_at = status.health.insert(health::assess(&engine).await).last_run_at;
        // No screen can work on a database that cannot even be read.
        settings::get(&mut *engine.read().await?, LAST_RUN).await.map(drop)
    };
    status.failure = filled.await.err();
    Ok(status)
}

async fn reopen(host: &Host, (): ()) -> Result<()> {
    host.open_real(&mut *host.real.write().await).await;
    Ok(())
}
