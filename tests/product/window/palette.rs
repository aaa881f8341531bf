use duebook_tests::window::{Desktop, Key, Window};

/// Types into the palette, and takes its first answer once that is `first`.
async fn run(window: &Window<'_>, words: &str, first: &str) {
    window.press(&[Key::Control.into(), 'k']).await;
    window.wait_until("return !!document.activeElement.closest('[aria-modal=true]')").await;
    for letter in words.chars() {
        window.press(&[letter]).await;
    }
    window.see_in("[role=option][aria-selected=true]", first).await;
    window.press(&[Key::Enter.into()]).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn the_keyboard_alone_finds_goes_acts_and_switches() {
    let desktop = Desktop::start().await;
    let window = desktop.open(&["--demo"]).await;
    window.see("What needs you today").await;

    window.press(&[Key::Control.into(), 'k']).await;
    window.see_in("[role=option][aria-selected=true]", "Overview").await;
    window.wait_until("return !!document.activeElement.closest('[aria-modal=true]')").await;
    window.press(&[Key::Down.into()]).await;
    window.see_in("[role=option][aria-selected=true]", "Subscriptions").await;
    window.press(&[Key::Enter.into()]).await;
    window.see("Recent results").await;

    run(&window, "demo-1041", "Bartosz Kruk").await;
    window.see_in("h1", "Bartosz Kruk").await;
    run(&window, "lukasz wrobel", "Łukasz Wróbel").await;
    window.see_in("h1", "Łukasz Wróbel").await;
    run(&window, "billing", "Billing rules").await;
    window.see("Late charges").await;

    run(&window, "export sub", "Export subscriptions").await;
    window.see("Save as").await;
    window.wait_until("return !!document.activeElement.closest('[aria-modal=true]')").await;
    window.press(&[Key::Escape.into()]).await;
    window.see_no("Save as").await;

    run(&window, "dark", "Dark").await;
    window
        .wait_until("return document.documentElement.dataset.mantineColorScheme === 'dark'")
        .await;
    run(&window, "polski", "Polski").await;
    window.see("Spóźnione opłaty").await;
    run(&window, "ogolne", "Ogólne").await;
    window.see("Folder danych").await;
}
