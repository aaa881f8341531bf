//! Folders and files that only their owner can read, and locks between processes.

use std::fs::{DirBuilder, File, OpenOptions, TryLockError};
use std::io::Write;
use std::path::Path;
use std::time::Duration;

use crate::{Error, Result};

const LOCK_POLL: Duration = Duration::from_millis(10);
const LOCK_POLLS: u32 = 3000;

/// A folder that already exists keeps its permissions; the files inside are private either way.
pub(crate) fn create_private_dir(path: &Path) -> Result<()> {
    let mut builder = DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(path).map_err(|error| Error::writing(path, &error))
}

/// Opens a file to read and write, creating it if need be.
pub(crate) fn open_private(path: &Path) -> Result<File> {
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.read(true).write(true).create(true).truncate(false);
    options.open(path).map_err(|error| Error::writing(path, &error))
}

/// Makes a new or renamed file survive a power cut. Not every system can sync a folder.
pub(crate) fn sync_parent(path: &Path) {
    if let Some(folder) = path.parent().and_then(|parent| File::open(parent).ok()) {
        let _ = folder.sync_all();
    }
}

/// Moves a finished file to its name, so that a crash never leaves half a file there.
pub(crate) fn publish(draft: &Path, path: &Path) -> Result<()> {
    let moved = open_private(draft)?.sync_all().and_then(|()| std::fs::rename(draft, path));
    moved.map_err(|error| Error::file(path, &error))?;
    sync_parent(path);
    Ok(())
}

/// Gives a small file new content, all at once.
pub(crate) fn replace_private(path: &Path, text: &str) -> Result<()> {
    let draft = path.with_extension("new");
    let mut file = open_private(&draft)?;
    let written = file.set_len(0).and_then(|()| file.write_all(text.as_bytes()));
    written.map_err(|error| Error::file(&draft, &error))?;
    drop(file);
    publish(&draft, path)
}

#[derive(Clone, Copy)]
pub(crate) enum Sharing {
    Shared,
    Exclusive,
}

/// Held until it is dropped or the process ends, however it ends.
pub(crate) struct Lock(File);

impl Lock {
    /// `None` if another holder is in the way.
    pub fn try_take(path: &Path, sharing: Sharing) -> Result<Option<Self>> {
        let file = open_private(path)?;
        let taken = match sharing {
            Sharing::Shared => file.try_lock_shared(),
            Sharing::Exclusive => file.try_lock(),
        };
        match taken {
            Ok(()) => Ok(Some(Self(file))),
            Err(TryLockError::WouldBlock) => Ok(None),
            Err(TryLockError::Error(error)) => Err(Error::file(path, &error)),
        }
    }

    pub async fn take(path: &Path, sharing: Sharing) -> Result<Self> {
        for _ in 0..LOCK_POLLS {
            if let Some(lock) = Self::try_take(path, sharing)? {
                return Ok(lock);
            }
            tokio::time::sleep(LOCK_POLL).await;
        }
        Err(Error::locked())
    }

    pub fn file(&self) -> &File {
        &self.0
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        // Closing is not enough while a child process that is being started shares the descriptor.
        let _ = self.0.unlock();
    }
}
