//! What the window runs on: the merchant's data folder with its charger, and the demo beside it.

mod alerts;
mod background;
mod browser;
mod desktop;
mod instance;
mod phone;
mod session;

use std::path::PathBuf;
use std::sync::Arc;

use duebook_billing::{Time, message};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use tokio::sync::{Mutex, RwLock, watch};
use ts_rs::TS;

use crate::backups::{self, Backup};
use crate::charging::ChargerState;
use crate::commands::{self, commands};
use crate::demo::fena::DemoAuthorisation;
use crate::demo::{Demo, DemoStep};
use crate::{Engine, Error, Options, Result, settings, start_logging};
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
    demo: RwLock<Option<(Demo, Session)>>,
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
}

#[derive(Clone, Debug, Deserialize, TS)]
pub struct RestoreRequest {
    pub path: PathBuf,
}

commands! {
    for Host;
    /// Waits for the demo to be built, if the window started on it.
    status(()) -> Status = status;
    /// Builds the demo the first time, which takes some seconds.
    open_demo(()) -> () = open_demo;
    leave_demo(()) -> () = leave_demo;
    reset_demo(()) -> () = reset_demo;
    /// Moves the demo's clock, charging whatever falls due on the way.
    advance_demo(DemoStep) -> () = advance_demo;
    /// Plays the payer of a standing order at the bank's page.
    answer_demo_order(DemoAuthorisation) -> () = answer_demo_order;
    /// Plays the payer on a provider's card page.
    enter_demo_card(crate::demo::cards::DemoCardEntry) -> () = enter_demo_card;
    /// Opens a web page in the system's browser.
    open_link(browser::WebLink) -> () = browser::open_link;
    /// What waits for the demo's payers in their banking apps.
    demo_prompts(()) -> Vec<crate::demo::PhonePrompt> = phone::prompts;
    answer_demo_prompt(crate::demo::PhoneAnswer) -> () = phone::answer;
    /// Removes an alias as its payer would.
    revoke_demo_alias(crate::instruments::InstrumentTarget) -> () = phone::revoke;
    /// Tries again to open a database that could not be opened.
    reopen(()) -> () = reopen;
    list_backups(()) -> Vec<Backup> = list_backups;
    restore_backup(RestoreRequest) -> () = restore_backup;
    undo_restore(()) -> () = undo_restore;
    /// `None` while the real records are closed.
    background_settings(()) -> Option<background::BackgroundSettings> = background::show;
    change_background(background::BackgroundChange) -> () = background::change;
    try_notification(()) -> () = background::try_notification;
    /// Gives the tray and desktop notifications the window's language.
    set_translations(desktop::Translations) -> () = desktop::set_translations;
    /// `None` if no charge depends on this program running.
    quit_notice(()) -> Option<background::QuitNotice> = background::quit_notice;
    quit(()) -> () = background::quit;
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
        close_demo(&mut *self.demo.write().await).await;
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

    async fn open_demo_in(&self, slot: &mut Option<(Demo, Session)>) -> Result<()> {
        if slot.is_none() {
            let demo = Demo::open(self.data_dir()?.join("demo")).await?;
            let session = Session::start(demo.engine().clone(), self.changes.clone());
            *slot = Some((demo, session));
        }
        self.announce();
        Ok(())
    }

    /// The engine whose data the window shows, its charger's state, and whether it is the demo.
    async fn shown(&self) -> Result<(Engine, Option<ChargerState>, bool)> {
        let mut starts_in_demo = self.starts_in_demo.lock().await;
        if *starts_in_demo {
            self.open_demo_in(&mut *self.demo.write().await).await?;
            *starts_in_demo = false;
        }
        drop(starts_in_demo);
        if let Some((_, session)) = &*self.demo.read().await {
            return Ok((session.engine.clone(), session.charger(), true));
        }
        match &*self.real.read().await {
            Some(Ok(session)) => Ok((session.engine.clone(), session.charger(), false)),
            Some(Err(error)) => Err(error.clone()),
            None => Err(Error::refused(message!("The data folder is closed."))),
        }
    }

    /// Closes the database for a restore, and opens whatever is there afterwards.
    async fn replace_database(&self, backup: Option<PathBuf>) -> Result<()> {
        if self.demo.read().await.is_some() {
            return Err(Error::refused(message!("The demo cannot be restored. Reset it instead.")));
        }
        let (options, mut slot) = (self.options.clone()?, self.real.write().await);
        if let Some(Ok(session)) = slot.take() {
            session.close().await;
        }
        let (folder, now) = (&options.data_dir, options.clock.now());
        let restored = match backup {
            Some(backup) => backups::restore(folder, &backup, now).await,
            None => backups::undo_restore(folder, now).await,
        };
        self.open_real(&mut slot).await;
        restored.map(drop)
    }
}

async fn close_demo(slot: &mut Option<(Demo, Session)>) {
    if let Some((demo, session)) = slot.take() {
        session.close().await;
        demo.close();
    }
}

async fn status(host: &Host, (): ()) -> Result<Status> {
    let mut status = Status {
        demo: false,
        now: crate::Clock::system().now(),
        data_dir: host.data_dir().unwrap_or_default(),
        failure: None,
        charger: None,
        last_run_at: None,
    };
    let filled = async {
        let (engine, charger, demo) = host.shown().await?;
        (status.demo, status.now, status.charger) = (demo, engine.now(), charger);
        let last_run = settings::get(&mut *engine.read().await?, "last_run_at").await?;
        status.last_run_at = last_run.and_then(|seconds| Time::from_timestamp(seconds, 0));
        Ok(())
    };
    status.failure = filled.await.err();
    Ok(status)
}

async fn open_demo(host: &Host, (): ()) -> Result<()> {
    host.open_demo_in(&mut *host.demo.write().await).await
}

async fn leave_demo(host: &Host, (): ()) -> Result<()> {
    *host.starts_in_demo.lock().await = false;
    host.open_real(&mut *host.real.write().await).await;
    close_demo(&mut *host.demo.write().await).await;
    host.announce();
    Ok(())
}

async fn answer_demo_order(host: &Host, answer: DemoAuthorisation) -> Result<()> {
    let demo = host.demo.read().await;
    let closed = || Error::refused(message!("The demo is not open."));
    demo.as_ref().ok_or_else(closed)?.0.answer_order(answer).await
}

async fn reset_demo(host: &Host, (): ()) -> Result<()> {
    let mut slot = host.demo.write().await;
    close_demo(&mut slot).await;
    Demo::erase(&host.data_dir()?.join("demo"))?;
    host.open_demo_in(&mut slot).await
}

async fn advance_demo(host: &Host, step: DemoStep) -> Result<()> {
    let mut slot = host.demo.write().await;
    let (demo, session) =
        slot.as_mut().ok_or_else(|| Error::refused(message!("The demo is not open.")))?;
    session.stop_charging().await;
    let advanced = demo.advance(step).await;
    session.start_charging();
    host.announce();
    advanced
}

async fn enter_demo_card(host: &Host, entry: crate::demo::cards::DemoCardEntry) -> Result<()> {
    match &*host.demo.read().await {
        Some((demo, _)) => demo.enter_card(entry).await,
        None => Err(Error::refused(message!("The demo is not open."))),
    }
}

async fn reopen(host: &Host, (): ()) -> Result<()> {
    host.open_real(&mut *host.real.write().await).await;
    Ok(())
}

async fn list_backups(host: &Host, (): ()) -> Result<Vec<Backup>> {
    let demo = host.demo.read().await.as_ref().map(|(demo, _)| demo.engine().data_dir().to_owned());
    Ok(backups::list(&demo.map_or_else(|| host.data_dir(), Ok)?))
}

async fn restore_backup(host: &Host, request: RestoreRequest) -> Result<()> {
    host.replace_database(Some(request.path)).await
}

async fn undo_restore(host: &Host, (): ()) -> Result<()> {
    host.replace_database(None).await
}
