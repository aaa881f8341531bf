//! Every stop of the tour, judged by axe-core in both themes. It is walked in Polish, whose words
//! are the longer, so that the same walk finds text that does not fit.

use duebook_tests::window::{Desktop, Window};

use super::tour::{self, Language};

async fn audit(window: &Window<'_>, name: &str, faults: &mut Vec<String>) {
    for scheme in ["dark", "light"] {
        window.paint(scheme).await;
        let found = window.accessibility_faults().await;
        faults.extend(found.iter().map(|fault| format!("{name}, {scheme}: {fault}")));
    }
    faults.extend(window.clipped_text().await.iter().map(|fault| format!("{name}: {fault}")));
}

#[tokio::test(flavor = "multi_thread")]
async fn no_screen_of_the_demo_has_a_serious_fault_or_clipped_text() {
    let mut faults = Vec::new();
    tour::of_the_demo(Language::Polish, async |window, name| {
        audit(window, name, &mut faults).await
    })
    .await;
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}

#[tokio::test(flavor = "multi_thread")]
async fn no_screen_of_a_new_shop_has_a_serious_fault_or_clipped_text() {
    let mut faults = Vec::new();
    tour::of_a_new_shop(Language::Polish, async |window, name| {
        audit(window, name, &mut faults).await
    })
    .await;
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}

#[tokio::test(flavor = "multi_thread")]
async fn the_tour_misses_no_sidebar_entry_or_tab_of_settings() {
    let desktop = Desktop::start().await;
    let window = desktop.open(&["--demo"]).await;
    window.click("Settings").await;
    window.see("Provider accounts").await;
    let addresses = window
        .script(
            "const all = (selector) => [...document.querySelectorAll(selector)];
            return [...all('nav a').map((it) => it.pathname),
                ...all('[role=tab]').map((it) => '/settings?section=' + it.id.split('-tab-')[1])]",
        )
        .await;
    let stops = tour::stops();
    let addresses = addresses.as_array().expect("a list");
    // Selectors that matched nothing would leave nothing to check.
    for known in ["/subscriptions", "/settings?section=backups"] {
        assert!(addresses.iter().any(|it| it == known), "{known} is not among {addresses:?}");
    }
    for address in addresses {
        assert!(stops.iter().any(|stop| stop["at"] == *address), "tour.json lacks {address}");
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn the_audit_notices_a_nameless_button_faint_text_and_a_cut_label() {
    let desktop = Desktop::start().await;
    let window = desktop.open(&[]).await;
    window.see("Welcome to Duebook").await;
    let spoil = "document.querySelector('h1').style.color = '#ccc';
        document.querySelector('h1').after(document.createElement('button'));
        document.querySelector('.mantine-Button-root').style.width = '60px'";
    window.script(spoil).await;
    let faults = window.accessibility_faults().await.concat();
    assert!(faults.contains("button-name") && faults.contains("color-contrast"), "{faults}");
    assert!(window.clipped_text().await.concat().contains("Try the demo"));
}
