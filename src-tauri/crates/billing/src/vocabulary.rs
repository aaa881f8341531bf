//! The words shared by the code, the database, the window and the docs.

/// Declares an enum whose variants have one spelling in JSON, in the database and in input.
#[macro_export]
macro_rules! words {
    ($(#[$meta:meta])* $vis:vis enum $name:ident {
        $($(#[$variant_meta:meta])* $variant:ident = $word:literal),+ $(,)?
    }) => {
        $(#[$meta])*
        #[derive(
            Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash,
            serde::Serialize, serde::Deserialize, ts_rs::TS,
        )]
        $vis enum $name {
            $($(#[$variant_meta])* #[serde(rename = $word)] $variant),+
        }

        impl $name {
            $vis const ALL: &[Self] = &[$(Self::$variant),+];

            $vis fn as_str(self) -> &'static str {
                match self { $(Self::$variant => $word),+ }
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str(self.as_str())
            }
        }

        impl std::str::FromStr for $name {
            type Err = $crate::Message;

            fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
                let found = Self::ALL.iter().find(|w| w.as_str().eq_ignore_ascii_case(text.trim()));
                found.copied().ok_or_else(|| $crate::message!(
                    "“{value}” is not one of: {choices}.",
                    value = text,
                    choices = [$($word),+].join(", "),
                ))
            }
        }
    };
}

words! {
    pub enum SubscriptionStatus {
        Draft = "draft",
        AwaitingPayer = "awaiting_payer",
        Active = "active",
        Paused = "paused",
        Finished = "finished",
        Failed = "failed",
        Canceled = "canceled",
    }
}

words! {
    /// Who starts the charges.
    pub enum Runner { Local = "local", Provider = "provider" }
}

words! {
    pub enum IterationStatus {
        Open = "open",
        Held = "held",
        Paid = "paid",
        Unpaid = "unpaid",
        Skipped = "skipped",
        Canceled = "canceled",
    }
}

words! {
    /// Why an iteration waits for a person.
    pub enum Hold {
        /// Later than the lateness limit.
        Late = "late",
        /// A newer iteration fell due before this one was tried.
        Superseded = "superseded",
        /// It fell due while the subscription was failed or awaiting its payer.
        NotActive = "not_active",
        /// It was overdue when the subscription was entered.
        EnteredOverdue = "entered_overdue",
        InstrumentUnusable = "instrument_unusable",
        CardCap = "card_cap",
        /// Its amount or date is outside the BLIK mandate.
        NotCovered = "not_covered",
        /// It may have been charged after the restored snapshot was taken.
        Restored = "restored",
        /// The money reserved for it lapsed, or was released outside Duebook.
        ReservationEnded = "reservation_ended",
        /// A restore lost the instrument that had replaced the one in the backup.
        InstrumentLost = "instrument_lost",
        /// The payer has disputed an earlier payment.
        Chargeback = "chargeback",
        /// A person undid its payment or its write-off.
        OwedAgain = "owed_again",
        /// An attempt was paid, but had asked for less than is owed.
        PaidInPart = "paid_in_part",
    }
}

words! {
    /// Why an iteration is in Needs attention, the most urgent first.
    pub enum Attention {
        PaidTwice = "paid_twice",
        Unknown = "unknown",
        /// The provider reported it paid, and later took the payment back.
        Reversed = "reversed",
        /// Only a part of the money arrived.
        Short = "short",
        /// Its date has passed, and the provider that runs it has reported nothing.
        Unreported = "unreported",
        /// Its reserved money is about to lapse.
        ReservationEnding = "reservation_ending",
        /// Its money is reserved, for a person to take or release.
        Reserved = "reserved",
        Held = "held",
        /// Declined, and waiting for a new instrument or a manual retry.
        Waiting = "waiting",
        Unpaid = "unpaid",
        Retrying = "retrying",
    }
}

words! {
    /// How an iteration was closed without a charge.
    pub enum Resolution {
        WrittenOff = "written_off",
        PaidElsewhere = "paid_elsewhere",
        /// By the payment taken while its instrument was enrolled.
        PaidAtEnrolment = "paid_at_enrolment",
    }
}

words! {
    pub enum AttemptStatus {
        Pending = "pending",
        Correct = "correct",
        Failed = "failed",
        Canceled = "canceled",
        Unknown = "unknown",
    }
}

words! {
    /// What started an attempt.
    pub enum Trigger {
        Schedule = "schedule",
        Retry = "retry",
        Manual = "manual",
        /// Found at the provider; this database did not send it.
        Found = "found",
        /// The payer, with a code or on the provider's page.
        Payer = "payer",
    }
}

words! {
    /// Why an attempt failed.
    pub enum Reason {
        InsufficientFunds = "insufficient funds",
        InstrumentInvalid = "instrument invalid",
        InstrumentRejected = "instrument rejected",
        PayerRejected = "payer rejected",
        InternalError = "internal error",
    }
}

words! {
    /// What a decline means for later attempts.
    pub enum DeclineClass {
        /// Worth retrying.
        Soft = "soft",
        /// This iteration is not retried automatically, as after the payer's own refusal.
        Stop = "stop",
        /// Invalid or flagged for fraud: no subscription tries the instrument automatically again.
        Block = "block",
    }
}

words! {
    pub enum InstrumentKind {
        CardToken = "card_token",
        BlikPayid = "blik_payid",
        /// One-click: the payer confirms each payment at once, so no subscription can use it.
        BlikUid = "blik_uid",
        /// A US bank account.
        AchToken = "ach_token",
    }
}

words! {
    pub enum InstrumentStatus {
        Pending = "pending",
        Active = "active",
        Expired = "expired",
        Removed = "removed",
    }
}

words! {
    /// The kind of BLIK mandate: fixed (A), confirmed each time (M) or variable and unconfirmed (O).
    pub enum BlikModel { A = "A", M = "M", O = "O" }
}
