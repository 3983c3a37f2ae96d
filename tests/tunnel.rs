//! The example tunnel, end to end, on loopback ports that the test or the tunnel itself has bound.

#[path = "support/compile.rs"]
mod compile;

use std::io::{BufRead, BufReader, Lines};
use std::net::UdpSocket;
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::Duration;

use compile::{attempt, compile, library_folder};

struct End {
    process: Child,
    output: Lines<BufReader<ChildStdout>>,
    port: u16,
}

impl End {
    /// It ends by itself, soon after the packets stop.
    fn start(program: &Path, role: &str, to: u16, options: &str) -> Self {
        let mut command = Command::new(program);
        command.args([role, "0", &to.to_string()]).args(options.split(' '));
        command.env("LD_LIBRARY_PATH", library_folder()).stdout(Stdio::piped());
        let mut process = command.spawn().unwrap();
        let mut output = BufReader::new(process.stdout.take().unwrap()).lines();
        let port = output.next().unwrap().unwrap().rsplit(' ').next().unwrap().parse().unwrap();
        Self { process, output, port }
    }

    /// Taken in, passed on, and dropped.
    fn counts(mut self) -> Vec<usize> {
        let line = self.output.next().unwrap().unwrap();
        assert!(self.process.wait().unwrap().success());
        line.split(' ').filter_map(|word| word.parse().ok()).collect()
    }
}

#[test]
fn datagrams_of_mixed_sizes_cross_a_link_with_loss_and_bit_errors() {
    let (program, socket) = (compile("examples/tunnel.c"), UdpSocket::bind("127.0.0.1:0").unwrap());
    let far = End::start(&program, "receive", socket.local_addr().unwrap().port(), "--idle 3000");
    let near =
        End::start(&program, "send", far.port, "--idle 2500 --loss 0.1 --ber 3e-5 --flush 30");
    socket.set_read_timeout(Some(Duration::from_millis(500))).unwrap();

    let datagram = |number: usize| -> Vec<u8> {
        let len = [2, 40, 1262, 300, 1000, 77][number % 6];
        (number as u16)
            .to_le_bytes()
            .into_iter()
            .chain((2..len).map(|at| (at * number) as u8))
            .collect()
    };
    let (mut sent, mut arrived, mut buffer) = (0, Vec::new(), [0; 2000]);
    // Bursts of all sizes, so that the timer ends some generations, and no socket's buffer overflows.
    for burst in (0..36).map(|round| 1 + round * 7 % 32) {
        for number in sent..sent + burst {
            socket.send_to(&datagram(number), ("127.0.0.1", near.port)).unwrap();
        }
        sent += burst;
        let awaited = arrived.len() + burst;
        while arrived.len() < awaited
            && let Ok(len) = socket.recv(&mut buffer)
        {
            let number = u16::from_le_bytes([buffer[0], buffer[1]]).into();
            assert!(
                number < sent && buffer[..len] == datagram(number) && !arrived.contains(&number)
            );
            arrived.push(number);
        }
    }
    // Without repair, one in five would be lost or damaged.
    assert!(100 * arrived.len() >= 98 * sent, "{} of {sent}", arrived.len());
    let (near, far) = (near.counts(), far.counts());
    assert!(
        near[0] == sent && 15 * near[2] > near[1] && far[1] >= arrived.len(),
        "{near:?}, {far:?}"
    );
    check_usage(&program);
}

fn check_usage(program: &Path) {
    let run = |arguments: &str| attempt(Command::new(program).args(arguments.split_whitespace()));
    assert!(matches!(run("--help"), (Some(0), help, _) if help.contains("--flush")));
    for bad in [
        "",
        "send",
        "both 0 0",
        "send 0 70000",
        "send 0 0 --loss 2",
        "send 0 0 --what 1",
        "send 0 0 --to x",
    ] {
        assert!(
            matches!(run(bad), (Some(2), _, complaint) if complaint.contains("usage")),
            "{bad}"
        );
    }
}
