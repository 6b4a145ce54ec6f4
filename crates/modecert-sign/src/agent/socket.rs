//! One request and its reply over the agent's socket, each after its length in four bytes.

use std::io::{self, ErrorKind, Read, Write};
use std::path::Path;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use crate::Error;
use crate::text::{io_reason, printable};

/// The limit of OpenSSH's own client, in bytes.
const LONGEST_REPLY: u32 = 256 * 1024;

/// Returns within `timeout`, whatever the agent does.
///
/// A socket's own timeouts cover neither connecting nor a reply that trickles in, so a thread does the
/// talking. They serve to end that thread when an agent falls silent.
pub(super) fn exchange(
    socket: &Path,
    request: Vec<u8>,
    timeout: Duration,
) -> Result<Vec<u8>, Error> {
    let (sender, receiver) = mpsc::channel();
    let path = socket.to_owned();
    let talk = move || {
        let reply = connect(&path, timeout).and_then(|stream| converse(stream, &request));
        // Nobody listens after the timeout.
        sender.send(reply).ok();
    };
    let reply = thread::Builder::new().spawn(talk).and_then(|_| {
        let reply = receiver.recv_timeout(timeout);
        reply.unwrap_or_else(|_| Err(ErrorKind::TimedOut.into()))
    });
    reply.map_err(|error| match error.kind() {
        ErrorKind::TimedOut | ErrorKind::WouldBlock => Error::AgentSilent(timeout),
        ErrorKind::UnexpectedEof | ErrorKind::ConnectionReset | ErrorKind::BrokenPipe => {
            Error::AgentReply("it is cut short".to_owned())
        }
        ErrorKind::InvalidData => Error::AgentReply(error.to_string()),
        _ => Error::AgentUnreachable {
            socket: printable(&socket.to_string_lossy()),
            reason: io_reason(&error),
        },
    })
}

fn converse(mut stream: impl Read + Write, request: &[u8]) -> io::Result<Vec<u8>> {
    let length = u32::try_from(request.len()).map_err(io::Error::other)?;
    stream.write_all(&[&length.to_be_bytes(), request].concat())?;

    let mut length = [0; 4];
    stream.read_exact(&mut length)?;
    let length = u32::from_be_bytes(length);
    if length > LONGEST_REPLY {
        let reason = format!("it has {length} bytes, and the limit is {LONGEST_REPLY}");
        return Err(io::Error::new(ErrorKind::InvalidData, reason));
    }
    let mut reply = vec![0; length as usize];
    stream.read_exact(&mut reply)?;
    Ok(reply)
}

#[cfg(unix)]
fn connect(socket: &Path, timeout: Duration) -> io::Result<std::os::unix::net::UnixStream> {
    let stream = std::os::unix::net::UnixStream::connect(socket)?;
    stream.set_read_timeout(Some(timeout))?;
    stream.set_write_timeout(Some(timeout))?;
    Ok(stream)
}

#[cfg(not(unix))]
fn connect(_socket: &Path, _timeout: Duration) -> io::Result<io::Empty> {
    Err(io::Error::other("agents are supported only on Unix"))
}
