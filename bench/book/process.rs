//! What Linux knows of a process: its age, its processor time and its peak memory.

use std::fs;
use std::process::Command;
use std::time::{Duration, Instant};

use crate::Result;

/// The unit of the times in `/proc/PID/stat`.
const TICK: Duration = Duration::from_millis(10);

/// The sum of these fields, numbered as in proc(5).
fn ticks(process: &str, fields: &[usize]) -> Result<Duration> {
    let stat = fs::read_to_string(format!("/proc/{process}/stat"))?;
    let after_name: Vec<&str> = stat.rsplit(") ").next().unwrap_or_default().split(' ').collect();
    let values = fields.iter().map(|field| after_name[field - 3].parse::<u32>());
    Ok(TICK * values.sum::<std::result::Result<u32, _>>()?)
}

/// `process` is an id, or `self`.
pub fn processor_time(process: &str) -> Result<Duration> {
    ticks(process, &[14, 15])
}

pub fn age(process: &str) -> Result<Duration> {
    let uptime = fs::read_to_string("/proc/uptime")?;
    let uptime = Duration::from_secs_f64(uptime.split(' ').next().unwrap_or_default().parse()?);
    Ok(uptime.saturating_sub(ticks(process, &[22])?))
}

pub fn peak_megabytes(process: &str) -> Option<u64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.trim_end_matches("kB").trim().parse::<u64>().ok()? * 1024 / 1_000_000)
}

#[derive(Clone, Copy)]
pub struct Cost {
    pub time: Duration,
    pub processor: Duration,
    pub megabytes: u64,
}

/// Runs a program, which must succeed.
pub fn run(command: &mut Command) -> Result<Cost> {
    let children = || ticks("self", &[16, 17]);
    let (before, began, mut megabytes) = (children()?, Instant::now(), 0);
    let mut child = command.spawn()?;
    loop {
        megabytes = peak_megabytes(&child.id().to_string()).unwrap_or(megabytes);
        match child.try_wait()? {
            None => std::thread::sleep(Duration::from_millis(2)),
            Some(status) if status.success() => break,
            Some(status) => return Err(format!("{command:?}: {status}").into()),
        }
    }
    Ok(Cost { time: began.elapsed(), processor: children()? - before, megabytes })
}
