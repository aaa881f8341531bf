//! What `duebook-cli serve` costs while nothing is due.

use std::process::Stdio;
use std::time::{Duration, Instant};

use tokio::time::sleep;

use crate::Result;
use crate::process::{peak_megabytes, processor_time};
use crate::shop::Shop;
use crate::timing::heading;

/// Every chore runs once at the start, however seldom it does later.
const SETTLING: Duration = Duration::from_secs(5);

pub async fn measure(shop: &Shop, seconds: u64) -> Result {
    let mut command = tokio::process::Command::from(shop.cli());
    command.args(["serve", "--listen", "127.0.0.1:0"]).stdout(Stdio::null()).stderr(Stdio::null());
    let mut server = command.kill_on_drop(true).spawn()?;
    let id = server.id().ok_or("serve has ended")?.to_string();
    sleep(SETTLING).await;
    let (at_start, began) = (processor_time(&id)?, Instant::now());
    sleep(Duration::from_secs(seconds)).await;
    let share = (processor_time(&id)? - at_start).div_duration_f64(began.elapsed());
    let megabytes = peak_megabytes(&id).ok_or("serve has ended")?;
    server.kill().await?;
    heading(&["Idle engine", "Share of a core", "Processor time to start", "Peak memory"]);
    let (percent, at_start) = (share * 100.0, at_start.as_millis());
    println!("| `serve`, over {seconds} s | {percent:.2}% | {at_start} ms | {megabytes} MB |");
    Ok(())
}
