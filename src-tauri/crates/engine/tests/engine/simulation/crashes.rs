//! Killing the engine in the middle of its work, and starting it again from what was on disk.

use std::path::PathBuf;

use duebook_engine::Engine;

use super::network::Crash;
use super::world::World;

impl World {
    pub fn pick_crash(&mut self) -> Crash {
        let most = self.rng.choice([2, self.size.subscriptions as u32]).unwrap();
        match self.rng.u32(..5) {
            0 => Crash::BeforeRequest(self.rng.u32(..most)),
            1 | 2 => Crash::AfterRequest(self.rng.u32(..most)),
            3 => Crash::AtClock(self.rng.u32(..most + 8)),
            _ => Crash::BeforeMark(self.rng.u32(..2)),
        }
    }

    /// For a command, which makes only a request or two.
    pub fn pick_early_crash(&mut self) -> Crash {
        match self.rng.u32(..4) {
            0 => Crash::BeforeRequest(self.rng.u32(..2)),
            1 | 2 => Crash::AfterRequest(self.rng.u32(..2)),
            _ => Crash::AtClock(self.rng.u32(..8)),
        }
    }

    /// `None` if the crash came before the work ended. Panics if the model has seen a violation.
    pub async fn run_or_crash<T: Send + 'static>(
        &mut self,
        crash: Option<Crash>,
        work: impl Future<Output = T> + Send + 'static,
    ) -> Option<T> {
        let database = ["duebook.db", "duebook.db-wal"].map(|it| self.options.data_dir.join(it));
        let files: Vec<_> = database.into_iter().chain(self.mark_file()).collect();
        let mark = self.mark_file().filter(|_| matches!(crash, Some(Crash::BeforeMark(_))));
        let mark = mark.map(|path| (path.clone(), std::fs::read(path).unwrap()));
        {
            let mut network = self.model.lock();
            network.files.clone_from(&files);
            (network.crash, network.mark) = (crash, mark);
        }
        let result = tokio::spawn(work).await;
        let (remains, violations) = {
            let mut network = self.model.lock();
            (network.crash, network.mark) = (None, None);
            (network.remains.take(), network.record.violations.clone())
        };
        assert!(violations.is_empty(), "{violations:#?}");
        let outcome = match remains {
            None => Some(result.unwrap()),
            Some(remains) => {
                self.restart_from(&files, remains).await;
                None
            }
        };
        self.notice_chargebacks().await;
        outcome
    }

    async fn restart_from(&mut self, files: &[PathBuf], remains: Vec<Option<Vec<u8>>>) {
        self.count("crashes");
        self.close().await;
        // Whatever the engine still wrote after the crash is undone.
        for (path, content) in files.iter().zip(remains) {
            std::fs::write(path, content.unwrap_or_default()).unwrap();
        }
        self.engine = Engine::open(self.options.clone()).await.unwrap();
    }
}
