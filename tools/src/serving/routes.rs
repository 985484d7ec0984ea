//! Who is answered, and with what.

use std::io::{self, BufReader, Read, Write};
use std::net::{Ipv4Addr, Shutdown, TcpListener, TcpStream};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use serde_json::Value;

use super::feed::Feed;
use super::http::{Refusal, Request, write_head};
use super::store::Store;
use crate::viewer::{Mark, served_page};

/// For a client that says nothing.
const PATIENCE: Duration = Duration::from_secs(30);
/// After a failure to accept, such as too many open files.
const PAUSE: Duration = Duration::from_millis(50);
/// How much of a refused request is read all the same.
const MOST_IGNORED_BYTES: u64 = 64 << 20;

pub struct Server {
    pub feed: Feed,
    port: u16,
    store: Mutex<Store>,
}

enum Answer {
    Page,
    Scene,
    Markup(Value),
}

impl Server {
    /// Port 0 stands for any that is free.
    pub fn listen(port: u16) -> io::Result<TcpListener> {
        TcpListener::bind((Ipv4Addr::LOCALHOST, port))
    }

    /// Answers from a thread that never ends.
    pub fn start(listener: TcpListener, store: Store) -> io::Result<(Arc<Self>, JoinHandle<()>)> {
        let port = listener.local_addr()?.port();
        let server = Arc::new(Self { feed: Feed::default(), port, store: Mutex::new(store) });
        let shared = Arc::clone(&server);
        let thread = thread::Builder::new().name("server".into()).spawn(move || {
            for stream in listener.incoming() {
                let server = Arc::clone(&shared);
                // A client that has gone needs no answer.
                let answer = |it| thread::Builder::new().spawn(move || drop(server.serve(&it)));
                if stream.and_then(answer).is_err() {
                    thread::sleep(PAUSE);
                }
            }
        })?;
        Ok((server, thread))
    }

    pub fn url(&self) -> String {
        format!("http://{}:{}/", Ipv4Addr::LOCALHOST, self.port)
    }

    fn serve(&self, mut stream: &TcpStream) -> io::Result<()> {
        stream.set_read_timeout(Some(PATIENCE))?;
        stream.set_nodelay(true)?;
        let mut input = BufReader::new(stream);
        match Request::read(&mut input).and_then(|request| self.answer(&request, &mut input)) {
            Ok(Answer::Page) => {
                write_head(&mut stream, "200 OK", "text/html; charset=utf-8")?;
                stream.write_all(&served_page()?)?;
            }
            Ok(Answer::Scene) => {
                write_head(&mut stream, "200 OK", "application/x-ndjson")?;
                self.feed.follow().try_for_each(|record| stream.write_all(&record))?;
            }
            Ok(Answer::Markup(markup)) => {
                write_head(&mut stream, "200 OK", "application/json")?;
                stream.write_all(markup.to_string().as_bytes())?;
            }
            Err(refusal) => refusal.send(&mut stream)?,
        }
        // To close with bytes unread would reset the connection, and lose the answer.
        stream.shutdown(Shutdown::Write)?;
        io::copy(&mut input.take(MOST_IGNORED_BYTES), &mut io::sink()).map(drop)
    }

    fn answer(&self, request: &Request, input: &mut impl Read) -> Result<Answer, Refusal> {
        self.admit(request)?;
        let store = || self.store.lock().unwrap_or_else(PoisonError::into_inner);
        let mark = request.path.strip_prefix("/markup/").and_then(Mark::named);
        let (mark, content) = match (request.method.as_str(), request.path.as_str(), mark) {
            ("GET", "/", _) => return Ok(Answer::Page),
            ("GET", "/scene", _) => return Ok(Answer::Scene),
            ("GET", "/markup", _) => return Ok(Answer::Markup(store().describe())),
            ("PUT", _, Some(mark)) => {
                (mark, Some(serde_json::from_slice(&request.body(input)?).map_err(Refusal::bad)?))
            }
            ("DELETE", _, Some(mark)) => (mark, None),
            _ => return Err(Refusal("404 Not Found", "there is no such route".into())),
        };
        let mut store = store();
        store.set(&mark, content.as_ref()).map_err(|cause| Refusal("409 Conflict", cause))?;
        Ok(Answer::Markup(store.describe()))
    }

    /// A foreign Host is a name that was pointed at this machine; a foreign Origin, another site.
    fn admit(&self, request: &Request) -> Result<(), Refusal> {
        let is_own = |host: &str| {
            let (name, port) = host.split_once(':').unwrap_or((host, "80"));
            (name == "127.0.0.1" || name.eq_ignore_ascii_case("localhost"))
                && port == self.port.to_string()
        };
        let is_own_page = |origin: &&str| origin.strip_prefix("http://").is_some_and(is_own);
        match request.header("host")[..] {
            [host] if is_own(host) && request.header("origin").iter().all(is_own_page) => Ok(()),
            _ => Err(Refusal("403 Forbidden", format!("only {} is served", self.url()))),
        }
    }
}
