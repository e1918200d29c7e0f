//! Messages over standard input and output.
//!
//! `lsp_server`'s own transport ends at the first message that it cannot read. This one answers
//! such a message with an error, and goes on.

use lsp_server::{Connection, ErrorCode, Message};
use lsp_types::notification::{Exit, Notification as _};
use serde_json::{Value, json};
use std::io::{self, BufRead, Read, Write};
use std::thread::{self, JoinHandle};

pub struct Threads([JoinHandle<io::Result<()>>; 2]);

impl Threads {
    /// Waits until all is written. The connection has to be dropped first.
    pub fn join(self) -> io::Result<()> {
        for thread in self.0 {
            thread
                .join()
                .map_err(|_| io::Error::other("a thread has failed"))??;
        }
        Ok(())
    }
}

pub fn stdio() -> (Connection, Threads) {
    let (connection, Connection { sender, receiver }) = Connection::memory();
    let writer = thread::spawn(move || {
        for message in receiver {
            message.write(&mut io::stdout().lock())?;
        }
        Ok(())
    });
    let reader = thread::spawn(move || {
        while let Some(message) = next_message(&mut io::stdin().lock())? {
            let is_last =
                matches!(&message, Message::Notification(notice) if notice.method == Exit::METHOD);
            if sender.send(message).is_err() || is_last {
                break;
            }
        }
        Ok(())
    });
    (connection, Threads([writer, reader]))
}

/// The next message that can be read; `None` at the end of the input.
fn next_message(input: &mut impl BufRead) -> io::Result<Option<Message>> {
    while let Some(body) = next_body(input)? {
        let error = match serde_json::from_slice(&body) {
            Ok(message) => return Ok(Some(message)),
            Err(error) => error,
        };

        let mended = without_surrogates(&String::from_utf8_lossy(&body));
        match serde_json::from_str(&mended) {
            // To drop a change would leave us with another text than the editor has.
            Ok(notice @ Message::Notification(_)) => return Ok(Some(notice)),
            Ok(Message::Request(request)) => refuse(json!(request.id), &error)?,
            Ok(Message::Response(_)) => {}
            Err(_) => refuse(Value::Null, &error)?,
        }
    }
    Ok(None)
}

fn next_body(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let mut length: Option<u64> = None;
    loop {
        let mut header = String::new();
        if input.read_line(&mut header)? == 0 {
            return Ok(None);
        }
        if header.trim().is_empty() {
            break;
        }
        let Some((name, value)) = header.split_once(':') else {
            return Err(io::Error::other(format!("malformed header {header:?}")));
        };
        if name.eq_ignore_ascii_case("Content-Length") {
            length = value.trim().parse().ok();
        }
    }

    let length = length.ok_or_else(|| io::Error::other("a message has no `Content-Length`"))?;
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body)?;
    Ok(Some(body))
}

/// Written by hand, since `lsp_server` has no response whose id is null.
fn refuse(id: Value, error: &serde_json::Error) -> io::Result<()> {
    let code = if error.is_data() {
        ErrorCode::InvalidRequest
    } else {
        ErrorCode::ParseError
    };
    let message = format!("the message cannot be read: {error}");
    let error = json!({"code": code as i32, "message": message});
    let body = json!({"jsonrpc": "2.0", "id": id, "error": error}).to_string();

    let mut output = io::stdout().lock();
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    output.flush()
}

/// JSON in which U+FFFD stands for each escaped surrogate that lacks its other half.
/// Both are one unit of UTF-16, so no column moves.
fn without_surrogates(json: &str) -> String {
    const ESCAPE_LENGTH: usize = r"\u0000".len();

    let mut mended = String::with_capacity(json.len());
    let mut rest = json;
    while let Some(backslash) = rest.find('\\') {
        mended += &rest[..backslash];
        rest = &rest[backslash..];

        let following = rest.get(ESCAPE_LENGTH..).and_then(escaped_unit);
        let length = match (escaped_unit(rest), following) {
            (Some(0xd800..=0xdbff), Some(0xdc00..=0xdfff)) => 2 * ESCAPE_LENGTH,
            (Some(0xd800..=0xdfff), _) => {
                mended.push(char::REPLACEMENT_CHARACTER);
                rest = &rest[ESCAPE_LENGTH..];
                continue;
            }
            // The escaped character, which may be a backslash, begins no escape itself.
            _ => rest.ceil_char_boundary(2),
        };
        mended += &rest[..length];
        rest = &rest[length..];
    }
    mended + rest
}

/// The number of the `\uXXXX` that the text begins with.
fn escaped_unit(text: &str) -> Option<u16> {
    let digits = text.strip_prefix(r"\u")?.get(..4)?;
    u16::from_str_radix(digits, 16).ok()
}
