//! As much of HTTP/1.1 as one page needs: one request a connection, whose end is the answer's.

use std::io::{self, BufRead, Read, Write};

const MOST_HEAD_BYTES: u64 = 64 << 10;
const MOST_HEADERS: usize = 100;
const MOST_BODY_BYTES: usize = 4 << 20;

/// These keep other sites from framing the page or embedding what it is sent.
const ALWAYS: &str = "Cache-Control: no-store\r\nConnection: close\r\n\
    Cross-Origin-Resource-Policy: same-origin\r\nX-Content-Type-Options: nosniff\r\n\
    X-Frame-Options: DENY\r\n";

/// Why a request is not carried out: the status line, and the reason for people.
pub struct Refusal(pub &'static str, pub String);

impl Refusal {
    pub fn bad(reason: impl ToString) -> Self {
        Self("400 Bad Request", reason.to_string())
    }

    pub fn send(&self, out: &mut impl Write) -> io::Result<()> {
        write_head(out, self.0, "text/plain; charset=utf-8")?;
        out.write_all(self.1.as_bytes())
    }
}

pub struct Request {
    pub method: String,
    /// Without its query.
    pub path: String,
    headers: Vec<(String, String)>,
}

impl Request {
    /// Reads up to the body.
    pub fn read(input: &mut impl BufRead) -> Result<Self, Refusal> {
        let (mut head, mut input) = (Vec::new(), input.take(MOST_HEAD_BYTES));
        while !head.ends_with(b"\n\r\n") && !head.ends_with(b"\n\n") {
            if input.read_until(b'\n', &mut head).map_err(Refusal::bad)? == 0 {
                return Err(Refusal::bad("the request's head is cut short or too long"));
            }
        }
        let mut headers = [httparse::EMPTY_HEADER; MOST_HEADERS];
        let mut request = httparse::Request::new(&mut headers);
        request.parse(&head).map_err(Refusal::bad)?;
        let pair = |it: &httparse::Header| {
            (it.name.to_ascii_lowercase(), String::from_utf8_lossy(it.value).into_owned())
        };
        Ok(Self {
            method: request.method.unwrap_or_default().into(),
            path: request.path.and_then(|path| path.split('?').next()).unwrap_or_default().into(),
            headers: request.headers.iter().map(pair).collect(),
        })
    }

    /// Every value of a header, whose name is given in lower case.
    pub fn header(&self, name: &str) -> Vec<&str> {
        self.headers.iter().filter(|it| it.0 == name).map(|it| it.1.as_str()).collect()
    }

    pub fn body(&self, input: &mut impl Read) -> Result<Vec<u8>, Refusal> {
        let length = self.header("content-length").first().and_then(|it| it.parse().ok());
        let length: usize = length.ok_or_else(|| Refusal::bad("it needs a Content-Length"))?;
        if length > MOST_BODY_BYTES {
            let reason = format!("a label or view may take {MOST_BODY_BYTES} bytes at most");
            return Err(Refusal("413 Content Too Large", reason));
        }
        let mut body = vec![0; length];
        input.read_exact(&mut body).map_err(Refusal::bad)?;
        Ok(body)
    }
}

pub fn write_head(out: &mut impl Write, status: &str, content_type: &str) -> io::Result<()> {
    let head = format!("HTTP/1.1 {status}\r\nContent-Type: {content_type}\r\n{ALWAYS}\r\n");
    out.write_all(head.as_bytes())
}
