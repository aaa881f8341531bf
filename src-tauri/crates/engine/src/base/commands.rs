//! Declaring commands. Each becomes a typed method, which the command line calls, an entry
//! that the window calls by name, and TypeScript types.

use std::pin::Pin;

use duebook_billing::message;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::{Error, Result};

pub(crate) type BoxFuture<'a, T> = Pin<Box<dyn Future<Output = T> + Send + 'a>>;

pub(crate) struct Command<Receiver> {
    pub name: &'static str,
    pub call: for<'a> fn(&'a Receiver, Value) -> BoxFuture<'a, Result<Value>>,
    #[cfg(test)]
    pub types: fn(&mut super::typescript::Exporter) -> (String, String),
}

/// Declares a feature's `COMMANDS`: `name(Input) -> Output = handler;`.
macro_rules! commands {
    (for $receiver:ty; $($(#[$doc:meta])* $name:ident($input:ty) -> $output:ty = $handler:path;)+) => {
        impl $receiver {
            $($(#[$doc])*
            pub async fn $name(&self, input: $input) -> $crate::Result<$output> {
                $handler(self, input).await
            })+
        }

        pub(crate) const COMMANDS: &[$crate::base::commands::Command<$receiver>] = &[$(
            $crate::base::commands::Command {
                name: stringify!($name),
                call: |receiver, input| Box::pin(async move {
                    $crate::base::commands::encode(receiver.$name($crate::base::commands::decode(input)?).await?)
                }),
                #[cfg(test)]
                types: |exporter| (exporter.add::<$input>(), exporter.add::<$output>()),
            }
        ),+];
    };
}
pub(crate) use commands;

pub(crate) fn find<R>(table: &[&'static [Command<R>]], name: &str) -> Option<&'static Command<R>> {
    table.iter().copied().flatten().find(|command| command.name == name)
}

pub(crate) fn decode<T: DeserializeOwned>(input: Value) -> Result<T> {
    serde_path_to_error::deserialize(input).map_err(|error| {
        let message = message!("This cannot be read: {cause}.", cause = error.inner());
        Error::field(&error.path().to_string(), message)
    })
}

pub(crate) fn encode(output: impl Serialize) -> Result<Value> {
    serde_json::to_value(output).map_err(Error::damaged)
}
