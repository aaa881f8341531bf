//! Where a callback may go. Whoever holds a token chooses the address, and must not be able to
//! reach through Duebook into the merchant's network. Nothing here resolves or connects.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr};

use duebook_billing::{Message, message};
use url::{Host, Url};

enum Reach {
    Public,
    Private,
    Never,
}

fn reach_v4(address: Ipv4Addr) -> Reach {
    match address.octets() {
        [0 | 224.., ..] | [169, 254, ..] => Reach::Never,
        [10 | 127, ..]
        | [100, 64..=127, ..]
        | [172, 16..=31, ..]
        | [192, 168, ..]
        | [192, 0, 0, _]
        | [198, 18 | 19, ..] => Reach::Private,
        _ => Reach::Public,
    }
}

fn reach_v6(address: Ipv6Addr) -> Reach {
    let inside = |high: u16, low: u16| reach_v4((u32::from(high) << 16 | u32::from(low)).into());
    match address.segments() {
        [0, 0, 0, 0, 0, 0, 0, 1] => Reach::Private,
        // The forms that carry an IPv4 address: compatible, mapped, translated, NAT64 and 6to4.
        [0, 0, 0, 0, 0, 0 | 0xffff, high, low]
        | [0, 0, 0, 0, 0xffff, 0, high, low]
        | [0x64, 0xff9b, 0, 0, 0, 0, high, low]
        | [0x2002, high, low, ..] => inside(high, low),
        // Link-local, multicast, and the tunnels whose IPv4 end cannot be told.
        [0xfe80..=0xfebf | 0xff00.., ..] | [0x64, 0xff9b, ..] | [0x2001, 0, ..] => Reach::Never,
        [0x2000..=0x3fff, ..] => Reach::Public,
        _ => Reach::Private,
    }
}

fn check_ip(address: IpAddr, allow_private: bool) -> Result<(), Message> {
    let reach = match address {
        IpAddr::V4(address) => reach_v4(address),
        IpAddr::V6(address) => reach_v6(address),
    };
    match reach {
        Reach::Public => Ok(()),
        Reach::Private if allow_private => Ok(()),
        Reach::Private => Err(message!(
            "{address} is a private address, which this account does not allow for callbacks.",
            address = address
        )),
        Reach::Never => Err(message!(
            "{address} is a link-local or reserved address, to which callbacks never go.",
            address = address
        )),
    }
}

/// Those of a name's addresses that may be connected to, or why there is none.
pub(super) fn usable(
    resolved: impl Iterator<Item = SocketAddr>,
    allow_private: bool,
) -> Result<Vec<SocketAddr>, Message> {
    let mut refusal = None;
    let allowed = |it: &SocketAddr| {
        check_ip(it.ip(), allow_private).map_err(|why| refusal = Some(why)).is_ok()
    };
    let usable: Vec<_> = resolved.filter(allowed).collect();
    match refusal {
        Some(why) if usable.is_empty() => Err(why),
        _ => Ok(usable),
    }
}

pub(crate) fn parse_url(text: &str) -> Result<Url, Message> {
    let url = Url::parse(text).ok().filter(|url| matches!(url.scheme(), "http" | "https"));
    let url = url.ok_or_else(|| message!("Give a whole http or https address."))?;
    if !url.username().is_empty() || url.password().is_some() {
        return Err(message!("Leave the user name and password out of the address."));
    }
    Ok(url)
}

/// A host name passes here. [`usable`] checks its addresses each time that it is resolved.
pub(crate) fn check_url(text: &str, allow_private: bool) -> Result<Url, Message> {
    let url = parse_url(text)?;
    match url.host() {
        Some(Host::Ipv4(address)) => check_ip(address.into(), allow_private)?,
        Some(Host::Ipv6(address)) => check_ip(address.into(), allow_private)?,
        Some(Host::Domain(_)) | None => {}
    }
    Ok(url)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether each host passes without, and with, private addresses allowed.
    fn assert_verdicts(hosts: &str, expected: [bool; 2]) {
        for host in hosts.split_whitespace() {
            let passes = |private| check_url(&format!("https://{host}/hook"), private).is_ok();
            assert_eq!([false, true].map(passes), expected, "{host}");
        }
    }

    #[test]
    fn link_local_and_reserved_addresses_never_pass() {
        assert_verdicts(
            "169.254.0.1 169.254.255.255 0xa9fe0001 2851995649 0251.0376.0.1 169.254.1 0.0.0.0 0
             224.0.0.1 255.255.255.255 [::] [fe80::1] [febf::1] [ff02::1] [::ffff:169.254.0.1]
             [::169.254.0.1] [::ffff:0:a9fe:1] [64:ff9b::a9fe:1] [64:ff9b:1::1] [2002:a9fe:1::]
             [2001::1] [::ffff:0.0.0.0]",
            [false, false],
        );
    }

    #[test]
    fn loopback_and_private_addresses_pass_only_if_allowed() {
        assert_verdicts(
            "127.0.0.1 127.9.9.9:8080 2130706433 127.1 10.0.0.1 172.16.0.1 172.31.255.255
             192.168.1.1 100.64.0.1 198.18.0.1 [::1] [fc00::1] [fd12::1] [fec0::1]
             [::ffff:127.0.0.1] [::ffff:10.0.0.1] [64:ff9b::c0a8:101] [2002:7f00:1::]",
            [false, true],
        );
    }

    #[test]
    fn public_addresses_and_names_pass() {
        assert_verdicts(
            "203.0.113.7 172.32.0.1 169.253.0.1 100.128.0.1 [2001:db8::1] [::ffff:203.0.113.7]
             shop.example",
            [true, true],
        );
    }

    #[test]
    fn only_plain_web_addresses_pass() {
        for text in ["", "shop.example", "file:///hook", "ftp://a.example", "http://a:b@c.example"]
        {
            assert!(parse_url(text).is_err(), "{text}");
        }
    }

    #[test]
    fn of_a_names_addresses_only_the_allowed_are_used() {
        let all = ["169.254.0.1:0", "[::ffff:10.0.0.1]:0", "203.0.113.7:0"];
        let all = all.map(|text| text.parse::<SocketAddr>().unwrap());
        assert_eq!(usable(all.into_iter(), false).unwrap(), all[2..]);
        assert_eq!(usable(all.into_iter(), true).unwrap(), all[1..]);
        assert!(usable(all.into_iter().take(2), false).is_err());
    }
}
