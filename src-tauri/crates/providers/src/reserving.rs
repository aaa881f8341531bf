//! Pre-authorisation: finishing a charge that only reserved the money.

use async_trait::async_trait;
use duebook_billing::{Message, Standing, message};

use crate::{Fault, Provider};

const MAX_STATEMENT_CHARS: usize = 25;

/// Neither request is ever repeated.
#[async_trait]
pub trait Reserver: Send + Sync {
    async fn standing(&self, payment: &str) -> Result<Standing, Fault>;

    /// Takes at most the amount reserved. The rest is released.
    async fn complete(&self, payment: &str, amount_minor: i64) -> Result<Standing, Fault>;

    /// Read the standing first: on a completed payment, this could be a refund.
    async fn release(&self, payment: &str) -> Result<(), Fault>;
}

impl Provider {
    /// Whether it honours [`crate::Charge::reserve`] and [`crate::Charge::statement`].
    pub fn has_card_options(self) -> bool {
        self.profile().has_card_options
    }

    pub fn check_statement(text: &str) -> Result<(), Message> {
        if !text.bytes().all(|byte| byte == b' ' || byte.is_ascii_graphic()) {
            return Err(message!(
                "Use only digits, punctuation and Latin letters without accents."
            ));
        }
        if text.len() > MAX_STATEMENT_CHARS {
            return Err(message!(
                "The statement has room for {max} characters.",
                max = MAX_STATEMENT_CHARS
            ));
        }
        Ok(())
    }
}
