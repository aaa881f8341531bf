//! A shop that the sandbox can send notifications to.

use chrono::TimeDelta;
use duebook_engine::Listener;
use duebook_engine::notifications::MerchantId;
use duebook_sandbox::{MERCHANT_ID, Notification, Signing};

use crate::listener::listen;
use crate::support::Shop;

/// A shop that listens, with its merchant ID entered.
pub struct Listening {
    pub shop: Shop,
    listener: Listener,
}

impl std::ops::Deref for Listening {
    type Target = Shop;

    fn deref(&self) -> &Shop {
        &self.shop
    }
}

impl Listening {
    pub async fn open() -> Self {
        let shop = Shop::open().await;
        let shop = Self { listener: listen(&shop).await, shop };
        shop.set_merchant_id(MERCHANT_ID).await;
        shop
    }

    pub async fn set_merchant_id(&self, id: &str) {
        let id = MerchantId { account: "tpay".into(), merchant_id: id.into() };
        self.engine.save_merchant_id(id).await.unwrap();
    }

    pub fn origin(&self) -> String {
        format!("http://{}", self.listener.address())
    }

    pub async fn url(&self, account: &str) -> String {
        let addresses = self.engine.notification_addresses(()).await.unwrap();
        self.origin() + &addresses.iter().find(|it| it.account == account).unwrap().path
    }

    /// The status and body of the reply, like `200 TRUE`.
    pub async fn send_signed(&self, notification: &Notification, signing: Signing) -> String {
        let at_tbc = matches!(notification, Notification::TbcCallback { .. });
        let url = self.url(if at_tbc { "tbc" } else { "tpay" }).await;
        let answer = self.sandbox.notify(&url, notification, signing).await.unwrap();
        format!("{} {}", answer.status, answer.body)
    }

    pub async fn send(&self, notification: &Notification) -> String {
        self.send_signed(notification, Signing::Production).await
    }

    pub fn wait(&self, seconds: i64) {
        self.set_time(self.engine.now() + TimeDelta::seconds(seconds));
    }
}
