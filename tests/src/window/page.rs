//! What a person does in the window. Every step waits until it is possible.

use fantoccini::actions::{InputSource, KeyAction, KeyActions};
use fantoccini::elements::{Element, ElementRef};
use fantoccini::key::Key;
use serde_json::{Value, json};

use super::{Window, eventually};

impl Window<'_> {
    /// Clicks the enabled button, link, tab, menu item or label with exactly these words.
    pub async fn click(&self, name: &str) {
        self.click_near("", name).await;
    }

    /// Like [`Self::click`], within the smallest row or section that mentions `near`.
    pub async fn click_near(&self, near: &str, name: &str) {
        eventually(&format!("“{name}” to be clickable"), async || {
            self.find("button", name, near).await?.click().await.map_err(complaint)
        })
        .await;
    }

    /// Types over the contents of the field with this label.
    pub async fn fill(&self, label: &str, text: &str) {
        eventually(&format!("the field “{label}”"), async || {
            let field = self.find("field", label, "").await?;
            self.try_script("arguments[0].focus(); arguments[0].select()", vec![json!(field)])
                .await?;
            let keys = if text.is_empty() { &Key::Backspace } else { text };
            field.send_keys(keys).await.map_err(complaint)
        })
        .await;
    }

    /// Picks an option of the drop-down list with this label.
    pub async fn choose(&self, label: &str, option: &str) {
        eventually(&format!("the list “{label}”"), async || {
            self.find("field", label, "").await?.click().await.map_err(complaint)
        })
        .await;
        self.click(option).await;
    }

    /// Presses these keys together, wherever the focus is.
    pub async fn press(&self, keys: &[char]) {
        let down = keys.iter().map(|&value| KeyAction::Down { value });
        let up = keys.iter().rev().map(|&value| KeyAction::Up { value });
        let actions = down.chain(up).fold(KeyActions::new("keyboard".to_owned()), KeyActions::then);
        self.client.perform_actions(actions).await.expect("the keys are pressed");
    }

    /// Waits until the window shows this text.
    pub async fn see(&self, text: &str) {
        self.see_in("body", text).await;
    }

    /// Waits until an element that matches the CSS selector shows this text.
    pub async fn see_in(&self, selector: &str, text: &str) {
        eventually(&format!("“{text}” in {selector}"), async || {
            let shown = self.try_texts(selector).await?;
            shown.iter().any(|it| it.contains(text)).then_some(()).ok_or(format!("{shown:#?}"))
        })
        .await;
    }

    /// Waits until the window no longer shows this text.
    pub async fn see_no(&self, text: &str) {
        eventually(&format!("“{text}” to go"), async || {
            let shown = self.try_texts("body").await?.concat();
            if shown.contains(text) { Err(shown) } else { Ok(()) }
        })
        .await;
    }

    /// The text of each element that matches the CSS selector now, with white space collapsed.
    pub async fn texts(&self, selector: &str) -> Vec<String> {
        self.try_texts(selector).await.expect("the page can be read")
    }

    /// Runs an engine command as the window would, to set a scene or check a result.
    pub async fn command(&self, name: &str, input: Value) -> Value {
        let script = "const [name, input, done] = arguments;
            window.__TAURI_INTERNALS__.invoke('dispatch', { name, input })
                .then((output) => done({ output }), (error) => done({ error }))";
        let reply = self.client.execute_async(script, vec![json!(name), input]).await;
        let mut reply = reply.expect("the command is answered");
        assert!(reply.get("error").is_none(), "{name} was refused: {reply}");
        reply["output"].take()
    }

    /// Runs the body of a JavaScript function in the page, and returns its result.
    pub async fn script(&self, body: &str) -> Value {
        self.try_script(body, Vec::new()).await.expect("the script runs")
    }

    /// Waits until the body of a JavaScript function returns `true`.
    pub async fn wait_until(&self, body: &str) {
        eventually(body, async || match self.try_script(body, Vec::new()).await? {
            Value::Bool(true) => Ok(()),
            other => Err(other.to_string()),
        })
        .await;
    }

    async fn find(&self, kind: &str, name: &str, near: &str) -> Result<Element, String> {
        let arguments = vec![json!(kind), json!(name), json!(near)];
        let found = self.try_script(include_str!("find.js"), arguments).await?;
        let id = found.as_object().and_then(|element| element.values().next()?.as_str());
        let id = ElementRef::from(id.ok_or("it is missing or disabled")?.to_owned());
        Ok(Element::from_element_id(self.client.clone(), id))
    }

    async fn try_texts(&self, selector: &str) -> Result<Vec<String>, String> {
        let script = r"return [...document.querySelectorAll(arguments[0])]
            .map((it) => it.innerText.replace(/\s+/g, ' ').trim())";
        let texts = self.try_script(script, vec![json!(selector)]).await?;
        serde_json::from_value(texts).map_err(complaint)
    }

    async fn try_script(&self, body: &str, arguments: Vec<Value>) -> Result<Value, String> {
        self.client.execute(body, arguments).await.map_err(complaint)
    }
}

fn complaint(error: impl ToString) -> String {
    error.to_string()
}
