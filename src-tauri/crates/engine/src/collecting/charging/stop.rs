//! Asking the charger to finish.

use tokio::sync::watch;

/// Stops those listening when told to, or when dropped.
pub struct Stopper(watch::Sender<bool>);

#[derive(Clone)]
pub struct Stop(Option<watch::Receiver<bool>>);

impl Stopper {
    pub fn new() -> (Self, Stop) {
        let (sender, receiver) = watch::channel(false);
        (Self(sender), Stop(Some(receiver)))
    }

    pub fn stop(&self) {
        self.0.send_replace(true);
    }
}

impl Drop for Stopper {
    fn drop(&mut self) {
        self.stop();
    }
}

impl Stop {
    pub fn never() -> Self {
        Self(None)
    }

    pub fn requested(&self) -> bool {
        self.0.as_ref().is_some_and(|receiver| *receiver.borrow())
    }

    pub async fn wait(&self) {
        match self.0.clone() {
            Some(mut receiver) => drop(receiver.wait_for(|stop| *stop).await),
            None => std::future::pending().await,
        }
    }
}
