//! What the simulators were asked.

use std::collections::{BTreeMap, VecDeque};

use serde::Serialize;

use crate::Provider;

const MAX_LOGGED: usize = 1_000;

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Logged {
    pub provider: Provider,
    pub endpoint: &'static str,
    /// The start of the body. Empty for a login, which may hold real credentials by mistake.
    pub body: String,
}

/// Requests count when they arrive, whatever their reply.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Requests {
    counts: BTreeMap<Provider, BTreeMap<&'static str, u64>>,
    in_flight: BTreeMap<Provider, u32>,
    most_in_flight: BTreeMap<Provider, u32>,
    recent: VecDeque<Logged>,
}

impl Requests {
    /// `endpoint` is the name that the provider's routes give the call, like `login` or `pay`.
    pub fn count(&self, provider: Provider, endpoint: &str) -> u64 {
        self.counts.get(&provider).and_then(|counts| counts.get(endpoint)).copied().unwrap_or(0)
    }

    pub fn total(&self) -> u64 {
        self.counts.values().flat_map(BTreeMap::values).sum()
    }

    pub fn in_flight(&self, provider: Provider) -> u32 {
        self.in_flight.get(&provider).copied().unwrap_or(0)
    }

    pub fn most_in_flight(&self, provider: Provider) -> u32 {
        self.most_in_flight.get(&provider).copied().unwrap_or(0)
    }

    /// The latest thousand, oldest first.
    pub fn recent(&self) -> impl DoubleEndedIterator<Item = &Logged> {
        self.recent.iter()
    }

    pub(crate) fn begin(&mut self, request: Logged) {
        let provider = request.provider;
        *self.counts.entry(provider).or_default().entry(request.endpoint).or_default() += 1;
        let in_flight = self.in_flight(provider) + 1;
        self.in_flight.insert(provider, in_flight);
        self.most_in_flight.insert(provider, in_flight.max(self.most_in_flight(provider)));
        if self.recent.len() == MAX_LOGGED {
            self.recent.pop_front();
        }
        self.recent.push_back(request);
    }

    pub(crate) fn end(&mut self, provider: Provider) {
        self.in_flight.insert(provider, self.in_flight(provider).saturating_sub(1));
    }
}
