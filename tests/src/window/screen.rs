//! The little of a window manager that tests need: seeing the window, and its close button.

use std::borrow::Cow;
use std::io::{Read, Write};
use std::os::unix::net::UnixStream;

use x11rb_protocol::connect::Connect;
use x11rb_protocol::protocol::xproto::{
    AtomEnum, ClientMessageEvent, EventMask, GetInputFocusRequest, GetPropertyRequest,
    GetWindowAttributesRequest, InternAtomRequest, MapState, QueryTreeRequest, SendEventRequest,
};
use x11rb_protocol::x11_utils::{ReplyRequest, Request, TryParse};

use super::{Desktop, eventually};

struct Screen {
    server: UnixStream,
    root: u32,
}

impl Screen {
    fn of(desktop: &Desktop) -> Self {
        let number = desktop.variable("DISPLAY").trim_start_matches(':');
        let mut server = UnixStream::connect(format!("/tmp/.X11-unix/X{number}")).expect("Xvfb");
        let (mut greeting, hello) = Connect::with_authorization(Vec::new(), Vec::new());
        server.write_all(&hello).expect("Xvfb listens");
        loop {
            let read = server.read(greeting.buffer()).expect("Xvfb answers");
            assert!(read > 0, "Xvfb hung up");
            if greeting.advance(read) {
                break;
            }
        }
        Self { server, root: greeting.into_setup().expect("Xvfb lets us in").roots[0].root }
    }

    fn send(&mut self, request: impl Request) {
        self.server.write_all(&request.serialize(0).0).expect("Xvfb listens");
    }

    /// `None` if the server refuses, as it does about a window that has just gone.
    fn ask<R: ReplyRequest>(&mut self, request: R) -> Option<R::Reply> {
        const REPLY: u8 = 1;
        self.send(request);
        let mut reply = vec![0; 32];
        self.server.read_exact(&mut reply).ok().filter(|()| reply[0] == REPLY)?;
        let more = u32::from_ne_bytes([reply[4], reply[5], reply[6], reply[7]]);
        reply.resize(32 + 4 * more as usize, 0);
        self.server.read_exact(&mut reply[32..]).ok()?;
        R::Reply::try_parse(&reply).ok().map(|(reply, _)| reply)
    }

    fn atom(&mut self, name: &str) -> u32 {
        let request = InternAtomRequest { only_if_exists: false, name: name.as_bytes().into() };
        self.ask(request).expect("any name makes an atom").atom
    }

    fn shown_windows(&mut self) -> Vec<u32> {
        let tree = self.ask(QueryTreeRequest { window: self.root });
        let mut windows = tree.expect("the screen has a root").children;
        windows.retain(|&window| {
            let title = self.ask(GetPropertyRequest {
                delete: false,
                window,
                property: AtomEnum::WM_NAME.into(),
                type_: AtomEnum::ANY.into(),
                long_offset: 0,
                long_length: 64,
            });
            let state = self.ask(GetWindowAttributesRequest { window }).map(|it| it.map_state);
            title.is_some_and(|it| it.value == b"Duebook") && state == Some(MapState::VIEWABLE)
        });
        windows
    }
}

impl Desktop {
    /// Waits until this many of Duebook's windows are on the screen.
    pub async fn see_windows(&self, count: usize) {
        eventually(&format!("{count} windows"), async || {
            let shown = Screen::of(self).shown_windows().len();
            (shown == count).then_some(()).ok_or(format!("there are {shown}"))
        })
        .await;
    }

    /// Presses the close button of each of Duebook's windows.
    pub fn close_windows(&self) {
        let mut screen = Screen::of(self);
        let (protocols, delete) = (screen.atom("WM_PROTOCOLS"), screen.atom("WM_DELETE_WINDOW"));
        for window in screen.shown_windows() {
            let event = ClientMessageEvent::new(32, window, protocols, [delete, 0, 0, 0, 0]);
            screen.send(SendEventRequest {
                propagate: false,
                destination: window,
                event_mask: EventMask::NO_EVENT,
                event: Cow::Owned(event.into()),
            });
        }
        screen.ask(GetInputFocusRequest).expect("the events were delivered");
    }
}
