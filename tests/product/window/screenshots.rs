//! Photographs every screen in both languages and themes, at 1024×700: `make screenshots`.

use duebook_tests::window::Window;

use super::tour::{self, Language};

/// Saves `NAME.png` and `NAME-dark.png`, or `NAME-pl.png` and `NAME-pl-dark.png`.
async fn shoot(window: &Window<'_>, name: &str, language: &str) {
    for (scheme, theme) in [("dark", "-dark"), ("light", "")] {
        window.paint(scheme).await;
        window.screenshot(&format!("{name}{language}{theme}")).await;
    }
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "takes pictures; run by `make screenshots`"]
async fn of_the_demo_in_english() {
    tour::of_the_demo(Language::English, async |window, name| shoot(window, name, "").await).await;
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "takes pictures; run by `make screenshots`"]
async fn of_the_demo_in_polish() {
    tour::of_the_demo(Language::Polish, async |window, name| shoot(window, name, "-pl").await)
        .await;
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "takes pictures; run by `make screenshots`"]
async fn of_a_new_shop() {
    for (language, suffix) in [(Language::English, ""), (Language::Polish, "-pl")] {
        tour::of_a_new_shop(language, async |window, name| shoot(window, name, suffix).await).await;
    }
}
