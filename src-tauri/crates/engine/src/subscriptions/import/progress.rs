//! How far an import has come. It commits only at its end, so the window has to ask.

use duebook_billing::words;
use serde::Serialize;
use tokio::sync::watch;
use ts_rs::TS;

use crate::{Engine, Result};

words! {
    pub enum ImportStage { Reading = "reading", Checking = "checking", Storing = "storing" }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, TS)]
pub struct ImportProgress {
    pub stage: ImportStage,
    pub rows: usize,
    /// Not known while the file is being read.
    pub total: Option<usize>,
}

#[derive(Default)]
pub(crate) struct ImportTracker(watch::Sender<Option<ImportProgress>>);

/// Clears the progress when the work ends, however it ends.
pub(super) struct Showing<'a>(&'a ImportTracker);

impl ImportTracker {
    pub(super) fn begin(&self) -> Showing<'_> {
        self.set(ImportStage::Reading, 0, None);
        Showing(self)
    }

    pub(super) fn set(&self, stage: ImportStage, rows: usize, total: Option<usize>) {
        self.0.send_replace(Some(ImportProgress { stage, rows, total }));
    }
}

impl Drop for Showing<'_> {
    fn drop(&mut self) {
        self.0.0.send_replace(None);
    }
}

pub(super) async fn show(engine: &Engine, (): ()) -> Result<Option<ImportProgress>> {
    Ok(*engine.shared::<ImportTracker>().0.borrow())
}
