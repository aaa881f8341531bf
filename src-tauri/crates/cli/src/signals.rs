//! Turning SIGINT and SIGTERM into a request to stop.

use std::io;

use duebook_engine::{Stop, Stopper};

use crate::failure::{Failure, Outcome};

/// From now on those signals no longer end the process, so the caller must heed the `Stop`.
pub fn stop_on_signal() -> Outcome<Stop> {
    let signal = listen()
        .map_err(|error| Failure::new(format_args!("Signals cannot be handled: {error}.")))?;
    let (stopper, stop) = Stopper::new();
    tokio::spawn(async move {
        signal.await;
        stopper.stop();
    });
    Ok(stop)
}

#[cfg(unix)]
fn listen() -> io::Result<impl Future<Output = Option<()>>> {
    use tokio::signal::unix::{SignalKind, signal};

    let mut interrupt = signal(SignalKind::interrupt())?;
    let mut terminate = signal(SignalKind::terminate())?;
    Ok(async move {
        tokio::select! {
            received = interrupt.recv() => received,
            received = terminate.recv() => received,
        }
    })
}

#[cfg(windows)]
fn listen() -> io::Result<impl Future<Output = Option<()>>> {
    let mut interrupt = tokio::signal::windows::ctrl_c()?;
    Ok(async move { interrupt.recv().await })
}
