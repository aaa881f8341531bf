//! The engine offers what a profile promises, and then asks the client for it.

use duebook_billing::Runner;
use duebook_providers::{CardSource, Provider};

use crate::support::{Clock, config};

#[test]
fn each_client_has_the_abilities_that_its_profile_promises() {
    for provider in Provider::ALL.iter().copied() {
        let client =
            provider.client(config(provider, "http://127.0.0.1:1", &Clock::new())).unwrap();
        let (profile, it) = (provider.profile(), || client.clone());
        let runs = |runner| profile.runners.contains(&runner);
        let source = profile.card_page.map(|page| page.source);
        let lists = it().charger().is_some_and(|charger| charger.transactions().is_some());
        let signs = profile.notifications.signature_header().is_some();
        for (ability, present, promised) in [
            ("charger", it().charger().is_some(), runs(Runner::Local)),
            ("hosted", it().hosted().is_some(), runs(Runner::Provider)),
            ("transactions", lists, profile.lists_payments),
            ("refunder", client.refunder().is_some(), provider.check_refunds().is_ok()),
            ("reserver", client.reserver().is_some(), profile.has_card_options),
            ("blik", it().blik().is_some(), profile.has_blik),
            ("cards", it().cards().is_some(), source.is_some()),
            ("card_tokens", it().card_tokens().is_some(), source == Some(CardSource::Notification)),
            ("card_payments", it().card_payments().is_some(), source == Some(CardSource::Payment)),
            ("notifications", it().notifications().is_some(), signs),
        ] {
            assert_eq!(present, promised, "{provider:?}: {ability}");
        }
        assert!(signs || source != Some(CardSource::Notification), "{provider:?}");
    }
}
