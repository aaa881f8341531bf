//! A desktop's panel, on the test's own bus: a tray and a notification service.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard};

use zbus::message::Header;
use zbus::zvariant::{OwnedValue, Value};
use zbus::{Connection, Proxy, connection, interface};

use super::{Desktop, eventually};

const NOTIFICATIONS: &str = "org.freedesktop.Notifications";
const NOTIFICATIONS_PATH: &str = "/org/freedesktop/Notifications";

type MenuNode = (i32, HashMap<String, OwnedValue>, Vec<OwnedValue>);

#[derive(Default)]
struct Seen {
    /// The bus name and object of the newest icon.
    icon: Option<(String, String)>,
    notifications: Vec<String>,
}

#[derive(Clone, Default)]
struct Shared(Arc<Mutex<Seen>>);

impl Shared {
    fn get(&self) -> MutexGuard<'_, Seen> {
        self.0.lock().expect("no holder panics")
    }
}

struct Watcher(Shared);

#[interface(name = "org.kde.StatusNotifierWatcher")]
impl Watcher {
    fn register_status_notifier_item(&self, path: String, #[zbus(header)] header: Header<'_>) {
        self.0.get().icon = header.sender().map(|sender| (sender.to_string(), path));
    }

    #[zbus(property)]
    fn is_status_notifier_host_registered(&self) -> bool {
        true
    }
}

struct Notifier(Shared);

#[interface(name = "org.freedesktop.Notifications")]
impl Notifier {
    fn get_capabilities(&self) -> Vec<String> {
        ["actions", "body", "body-markup"].map(str::to_owned).into()
    }

    #[expect(clippy::too_many_arguments, reason = "the specification's own")]
    fn notify(
        &self,
        app: String,
        replaces: u32,
        icon: String,
        title: String,
        body: String,
        actions: Vec<String>,
        hints: HashMap<String, OwnedValue>,
        timeout: i32,
    ) -> u32 {
        let _ = (app, replaces, icon, actions, hints, timeout);
        let mut seen = self.0.get();
        seen.notifications.push(format!("{title}\n{body}"));
        seen.notifications.len() as u32
    }
}

pub struct Panel {
    bus: Connection,
    seen: Shared,
}

impl Panel {
    pub async fn start(desktop: &Desktop) -> Self {
        let seen = Shared::default();
        let bus = async {
            connection::Builder::address(desktop.variable("DBUS_SESSION_BUS_ADDRESS"))?
                .serve_at("/StatusNotifierWatcher", Watcher(seen.clone()))?
                .serve_at(NOTIFICATIONS_PATH, Notifier(seen.clone()))?
                .name("org.kde.StatusNotifierWatcher")?
                .name(NOTIFICATIONS)?
                .build()
                .await
        };
        let bus = bus.await.expect("the test's own bus");
        Self { bus, seen }
    }

    /// Waits for this many notifications, and returns each as its title and body.
    pub async fn notifications(&self, count: usize) -> Vec<String> {
        eventually(&format!("{count} notifications"), async || {
            let shown = self.seen.get().notifications.clone();
            if shown.len() >= count { Ok(shown) } else { Err(format!("{shown:?}")) }
        })
        .await
    }

    pub async fn click_last_notification(&self) {
        let click = (self.seen.get().notifications.len() as u32, "default");
        let everyone = None::<&str>;
        let sent = self.bus.emit_signal(
            everyone,
            NOTIFICATIONS_PATH,
            NOTIFICATIONS,
            "ActionInvoked",
            &click,
        );
        sent.await.expect("the bus is up");
    }

    /// Waits until the icon's menu has this item, and returns its id.
    pub async fn see(&self, label: &str) -> i32 {
        eventually(&format!("“{label}” in the tray"), async || {
            let items = self.items().await.map_err(|error| error.to_string())?;
            items.get(label).copied().ok_or(format!("{items:?}"))
        })
        .await
    }

    pub async fn choose(&self, label: &str) {
        let click = (self.see(label).await, "clicked", Value::from(0_i32), 0_u32);
        let menu = self.menu().await.expect("the icon has a menu");
        // Quit may end the app before it replies.
        let _ = menu.call_method("Event", &click).await;
    }

    async fn menu(&self) -> zbus::Result<Proxy<'static>> {
        let icon = self.seen.get().icon.clone();
        let (owner, path) = icon.ok_or_else(|| zbus::Error::Failure("there is no icon".into()))?;
        Proxy::new(&self.bus, owner, format!("{path}/Menu"), "com.canonical.dbusmenu").await
    }

    async fn items(&self) -> zbus::Result<HashMap<String, i32>> {
        let everything = (0_i32, -1_i32, Vec::<String>::new());
        let (_, root): (u32, MenuNode) = self.menu().await?.call("GetLayout", &everything).await?;
        let mut items = HashMap::new();
        for child in root.2 {
            let (id, mut properties, _) = MenuNode::try_from(child)?;
            if let Some(label) = properties.remove("label") {
                items.insert(String::try_from(label)?, id);
            }
        }
        Ok(items)
    }
}
