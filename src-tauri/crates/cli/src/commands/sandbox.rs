use std::sync::Arc;

use clap::Args;
use duebook_sandbox::{Options, Provider, Sandbox};
use serde_json::json;

use crate::context::Context;
use crate::failure::{Failure, Outcome};
use crate::output::tell;
use crate::signals::stop_on_signal;

fn examples() -> String {
    let paths: Vec<_> = Provider::ALL.iter().map(|it| it.base_path()).collect();
    format!(
        "\
It prints its address once it is ready, and forgets everything when it stops. Every credential is
`sandbox`. An account's --base-url is the address plus one of {}.
GET /control/charges gives the money that it has taken.

Example:
  duebook-cli sandbox --port 8787",
        paths.join(", ")
    )
}

/// Serve simulators of the providers on loopback. Needs no data folder
#[derive(Args)]
#[command(after_help = examples())]
pub struct Command {
    /// 0 takes any free port
    #[arg(long, value_name = "N", default_value_t = 8787)]
    port: u16,
}

impl Command {
    pub async fn run(self, context: &Context) -> Outcome {
        let (Self { port }, clock) = (self, context.clock.clone());
        let stop = stop_on_signal()?;
        let options = Options { port, clock: Some(Arc::new(move || clock.now())), state: None };
        let sandbox = Sandbox::start(options).await.map_err(|error| {
            Failure::new(format_args!("The sandbox cannot listen on port {port}: {error}."))
        })?;
        context.out.result(&json!({ "url": sandbox.url(), "port": sandbox.port() }), sandbox.url());
        context.out.flush()?;
        tell("The sandbox is ready. Every credential is “sandbox”. Ctrl-C stops it.");
        stop.wait().await;
        sandbox.stop().await;
        Ok(())
    }
}
