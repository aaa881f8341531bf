//! What a program can tell about a screen: axe-core's findings, and text that does not fit.

use std::fs;

use serde_json::json;

use super::Window;
use crate::repository;

/// Calls back once the page has not changed for a quarter of a second, or after five at most.
const QUIET: &str = "const finish = () => (observer.disconnect(), arguments[0]());
    let timer = setTimeout(finish, 250);
    const observer = new MutationObserver(() => (clearTimeout(timer), timer = setTimeout(finish, 250)));
    observer.observe(document.body, { childList: true, subtree: true });
    setTimeout(finish, 5000)";

const AXE: &str = "const done = arguments[0];
    axe.run({ resultTypes: ['violations'] }).then(({ violations }) => done(violations
        .filter(({ impact }) => impact === 'serious' || impact === 'critical')
        .flatMap(({ id, nodes }) => nodes.map((it) => `${id}: ${it.html} ${it.failureSummary}`))),
        (error) => done([`axe-core failed: ${error}`]))";

/// Names and references may end in an ellipsis; the window's own labels may not be cut.
const CLIPPED: &str = "const labels = `main, .mantine-Modal-content, .mantine-Button-label,
        .mantine-Badge-label, .mantine-SegmentedControl-label, [role=columnheader], [role=cell], nav a`;
    return [...document.querySelectorAll(labels)]
        .filter((it) => it.clientWidth > 1 && it.scrollWidth > it.clientWidth + 1)
        .map((it) => `too wide by ${it.scrollWidth - it.clientWidth}px: ${it.innerText.slice(0, 60)}`)";

impl Window<'_> {
    /// Waits until nothing is loading or moving.
    pub async fn settle(&self) {
        self.client.execute_async(QUIET, Vec::new()).await.expect("the page comes to rest");
        self.wait_until(
            "return document.fonts.status === 'loaded'
                && !document.querySelector('[aria-busy=true], [data-loading]')
                && document.getAnimations().every((it) => it.playState !== 'running')",
        )
        .await;
    }

    /// Paints the page `light` or `dark`, leaving an open dialog or menu as it is.
    pub async fn paint(&self, scheme: &str) {
        let paint = "document.documentElement.dataset.mantineColorScheme = arguments[0]";
        self.client.execute(paint, vec![json!(scheme)]).await.expect("the script runs");
    }

    /// The serious and critical violations that axe-core finds on the page as it is now.
    pub async fn accessibility_faults(&self) -> Vec<String> {
        self.settle().await;
        if self.script("return !window.axe").await == true {
            let source =
                fs::read_to_string(repository().join("ui/node_modules/axe-core/axe.min.js"));
            self.script(&source.expect("axe-core is installed; `make ui` installs it")).await;
        }
        let faults = self.client.execute_async(AXE, Vec::new()).await.expect("axe-core runs");
        serde_json::from_value(faults).expect("a list of faults")
    }

    /// The controls whose words are cut off, and the screen itself if it scrolls sideways.
    pub async fn clipped_text(&self) -> Vec<String> {
        self.settle().await;
        serde_json::from_value(self.script(CLIPPED).await).expect("a list of labels")
    }
}
