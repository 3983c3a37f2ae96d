//! The example tunnel, end to end, on loopback ports that the test or the tunnel itself has bound, and in network
//! namespaces of its own.

use std::io::{BufRead, BufReader, Read};
use std::net::{IpAddr, SocketAddr, UdpSocket};
use std::path::PathBuf;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::LazyLock;
use std::time::Duration;

use crate::compile::{attempt, compile, library_folder};

static PROGRAM: LazyLock<PathBuf> = LazyLock::new(|| compile("examples/tunnel.c"));

/// An application at either end, or the link between them.
struct Socket(UdpSocket);

impl Socket {
    fn new() -> Self {
        Self(UdpSocket::bind("127.0.0.1:0").unwrap())
    }

    fn address(&self) -> SocketAddr {
        self.0.local_addr().unwrap()
    }

    fn send(&self, packets: &[Vec<u8>], to: &End) {
        packets.iter().for_each(|packet| _ = self.0.send_to(packet, to.address).unwrap());
    }

    fn within(&self, milliseconds: u64) -> Option<Vec<u8>> {
        let mut buffer = [0; 2000];
        self.0.set_read_timeout(Some(Duration::from_millis(milliseconds))).unwrap();
        self.0.recv(&mut buffer).ok().map(|len| buffer[..len].to_vec())
    }

    fn take(&self, count: usize) -> Vec<Vec<u8>> {
        (0..count).map(|_| self.within(10_000).expect("a packet")).collect()
    }
}

struct End {
    process: Child,
    output: BufReader<ChildStdout>,
    address: SocketAddr,
}

impl End {
    fn start(role: &str, to: SocketAddr, options: &str) -> Self {
        Self::on("127.0.0.1".parse().unwrap(), role, to, options)
    }

    /// It ends by itself if the test fails.
    fn on(own: IpAddr, role: &str, to: SocketAddr, options: &str) -> Self {
        let (port, ip) = (to.port(), to.ip());
        let arguments = format!("{role} 0 {port} --bind {own} --to {ip} --idle 20000 {options}");
        let mut command = Command::new(&*PROGRAM);
        command.args(arguments.split_whitespace()).env("LD_LIBRARY_PATH", library_folder());
        let mut process = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let (mut output, mut line) =
            (BufReader::new(process.stdout.take().unwrap()), String::new());
        output.read_line(&mut line).unwrap();
        let port = line.strip_prefix("listening on port ").unwrap().trim().parse().unwrap();
        Self { process, output, address: SocketAddr::new(own, port) }
    }

    /// Gives its counts and its complaints. The counts are taken in, passed on and dropped; and at the receiving end
    /// clean, mended, repaired and lost.
    fn stop(self) -> (Vec<usize>, String) {
        self.signal(libc::SIGTERM);
        self.wait_for_exit(0)
    }

    fn signal(&self, signal: i32) {
        assert_eq!(unsafe { libc::kill(self.process.id() as i32, signal) }, 0);
    }

    fn wait_for_exit(mut self, code: i32) -> (Vec<usize>, String) {
        let [mut report, mut complaints] = [String::new(), String::new()];
        self.output.read_to_string(&mut report).unwrap();
        self.process.stderr.take().unwrap().read_to_string(&mut complaints).unwrap();
        assert_eq!(self.process.wait().unwrap().code(), Some(code), "{complaints}");
        (report.split_whitespace().filter_map(|word| word.parse().ok()).collect(), complaints)
    }
}

fn datagram(number: usize, len: usize) -> Vec<u8> {
    let bytes = (number as u16).to_le_bytes().into_iter();
    bytes.chain((2..len).map(|at| (at * number) as u8)).collect()
}

fn datagrams(numbers: std::ops::Range<usize>) -> Vec<Vec<u8>> {
    numbers.map(|number| datagram(number, 100)).collect()
}

/// Generations whose repairs only come when they are full.
const SMALL: &str = "--data 2 --parity 2 --flush 60000";

/// What a new sender makes of so many datagrams: four packets for each two.
fn packets_for(datagrams: &[Vec<u8>], options: &str) -> Vec<Vec<u8>> {
    let link = Socket::new();
    let near = End::start("send", link.address(), &format!("{SMALL} {options}"));
    let generation = |pair| {
        link.send(pair, &near);
        link.take(4)
    };
    let packets = datagrams.chunks(2).flat_map(generation).collect();
    near.stop();
    packets
}

#[test]
fn datagrams_of_mixed_sizes_cross_a_link_with_loss_and_bit_errors() {
    let socket = Socket::new();
    let far = End::start("receive", socket.address(), "");
    let near = End::start("send", far.address, "--loss 0.1 --ber 3e-5 --flush 30");

    let datagram = |number: usize| datagram(number, [2, 40, 1400, 300, 1000, 77][number % 6]);
    let (mut sent, mut arrived) = (0, Vec::new());
    // Bursts of all sizes, so that the timer sends some repairs, and no socket's buffer overflows.
    for burst in (0..36).map(|round| 1 + round * 7 % 32) {
        socket.send(&(sent..sent + burst).map(datagram).collect::<Vec<_>>(), &near);
        sent += burst;
        let awaited = arrived.len() + burst;
        while arrived.len() < awaited
            && let Some(bytes) = socket.within(500)
        {
            let number = u16::from_le_bytes([bytes[0], bytes[1]]).into();
            assert!(number < sent && bytes == datagram(number) && !arrived.contains(&number));
            arrived.push(number);
        }
    }
    // Without repair, one in five would be lost or damaged.
    assert!(100 * arrived.len() >= 98 * sent, "{} of {sent}", arrived.len());
    let (near, far) = (near.stop().0, far.stop().0);
    assert!(
        near[0] == sent && 15 * near[2] > near[1] && far[1] >= arrived.len(),
        "{near:?}, {far:?}"
    );
}

#[test]
fn voice_costs_under_four_times_its_bytes_and_a_lone_loss_is_repaired_by_its_own_flush() {
    let (application, link) = (Socket::new(), Socket::new());
    let (near, far) =
        (End::start("send", link.address(), ""), End::start("receive", application.address(), ""));
    for number in 0..6 {
        let voice = [datagram(number, 160)];
        application.send(&voice, &near);
        let packets = link.take(2);
        // With the 48 bytes of IPv6 and UDP on each.
        assert_eq!(packets.iter().map(|packet| 48 + packet.len()).sum::<usize>(), 490);
        link.send(&packets[number % 2..], &far);
        // The header starts with the generation, which the flush does not end.
        assert_eq!(packets[0][4..10], [0, 0, 0, 0, 0, number as u8]);
        assert_eq!(application.take(1), voice);
    }
    assert_eq!((near.stop().0, &far.stop().0[3..]), (vec![6, 12, 0], &[3, 0, 3, 0][..]));
}

#[test]
fn a_generation_has_26_repairs_among_its_datagrams_and_6_after_them_and_none_is_too_long() {
    let (application, link) = (Socket::new(), Socket::new());
    let near = End::start("send", link.address(), "--flush 60000");
    let far = End::start("receive", application.address(), "");
    for number in 0..64 {
        let sent = [datagram(number, 10 + number)];
        application.send(&sent, &near);
        let repairs = (number + 1) * 26 / 64 - number * 26 / 64 + if number == 63 { 6 } else { 0 };
        let packets = link.take(1 + repairs);
        assert!(packets.iter().all(|packet| packet.len() == 24 + 13 + 10 + number));
        // Each datagram that a repair follows is lost, and is back at once.
        link.send(&packets[repairs.min(1)..], &far);
        assert_eq!(application.take(1), sent);
    }
    assert_eq!((near.stop().0, &far.stop().0[3..]), (vec![64, 96, 0], &[38, 0, 26, 0][..]));
}

#[test]
fn a_restart_works_at_once_and_a_second_sender_does_not_disturb_the_first() {
    let socket = Socket::new();
    let far = End::start("receive", socket.address(), SMALL);
    let sent = datagrams(0..6);
    let [first, restarted, second] = [0; 3].map(|_| packets_for(&sent, ""));
    socket.send(&first, &far);
    assert_eq!(socket.take(6), sent);
    // Only repairs come, so each generation needs both its packets.
    for (generation, pair) in sent.chunks(2).enumerate() {
        for at in 4 * generation + 2..4 * generation + 4 {
            socket.send(&[restarted[at].clone(), second[at].clone()], &far);
        }
        assert_eq!(socket.take(4), [pair, pair].concat());
    }
    assert_eq!(far.stop().0[3..], [6, 0, 12, 0]);
}

#[test]
fn copies_that_come_late_deliver_nothing_twice() {
    let socket = Socket::new();
    let far = End::start("receive", socket.address(), SMALL);
    let sent = datagrams(0..200);
    let packets = packets_for(&sent, "");
    let generations: Vec<_> = packets.chunks(4).collect();
    for (generation, pair) in sent.chunks(2).enumerate() {
        // The slower path is 40 generations behind.
        socket.send(generation.checked_sub(40).map_or(&[], |late| generations[late]), &far);
        socket.send(generations[generation], &far);
        assert_eq!(socket.take(2), pair);
    }
    assert_eq!(far.stop().0[1], 200);
}

#[test]
fn a_datagram_of_1400_bytes_fits_the_mtu_and_a_longer_one_is_explained_once() {
    let link = Socket::new();
    let near = End::start("send", link.address(), "");
    link.send(&[datagram(0, 1500), datagram(1, 1416), datagram(2, 1400)], &near);
    assert!(link.take(2).iter().all(|packet| (1400..=1500 - 48).contains(&packet.len())));
    let (counts, complaints) = near.stop();
    assert!(counts == [3, 2, 2] && complaints.lines().count() == 1, "{counts:?} {complaints}");
    assert!(complaints.contains("1500 bytes") && complaints.contains("at most 1415"));
}

#[test]
fn ipv6_works_beside_ipv4() {
    let Ok(socket) = UdpSocket::bind("[::1]:0").map(Socket) else {
        return eprintln!("skipped: this machine has no IPv6 loopback");
    };
    let far = End::start("receive", socket.address(), "");
    let near = End::on(socket.address().ip(), "send", far.address, "");
    socket.send(&datagrams(0..3), &near);
    assert_eq!(socket.take(3), datagrams(0..3));
    assert!(near.stop().1.is_empty() && far.stop().1.is_empty());
}

#[test]
fn ends_that_disagree_say_so_once_and_deliver_nothing() {
    let (socket, sent) = (Socket::new(), datagrams(0..4));
    let theirs = packets_for(&sent, "--guard 12 --payload 300");
    for own in ["--data 3", "--parity 1", "--guard 0", "--payload 302"] {
        let options = format!("--guard 12 --payload 300 {own}");
        let far = End::start("receive", socket.address(), &format!("{SMALL} {options}"));
        let near = End::start("send", far.address, &format!("{SMALL} {options}"));
        socket.send(&theirs, &far);
        socket.send(&datagrams(9..10), &near);
        assert_eq!(socket.take(1), datagrams(9..10));
        let (counts, complaints) = far.stop();
        assert!(
            counts[..3] == [9, 1, 8] && complaints.lines().count() == 1,
            "{counts:?} {complaints}"
        );
        assert!(complaints.contains("--data 2 --parity 2 --guard 12 --payload 300"));
        near.stop();
    }
}

#[test]
fn the_last_line_tells_what_was_clean_mended_repaired_and_lost() {
    let socket = Socket::new();
    let far = End::start("receive", socket.address(), &format!("{SMALL} --guard 30"));
    let mut packets = packets_for(&datagrams(0..8), "--guard 30");
    packets[1][80] ^= 4;
    // The second generation loses one datagram, and the third one with all its repairs.
    socket.send(&[0, 1, 5, 6, 9, 12, 13].map(|at| packets[at].clone()), &far);
    assert_eq!(socket.take(7), [0, 1, 3, 2, 5, 6, 7].map(|number| datagram(number, 100)));
    assert_eq!(far.stop().0[3..], [5, 1, 1, 1]);
}

#[test]
fn by_default_it_reaches_another_host() {
    if attempt(Command::new("unshare").args(["--map-root-user", "--net", "true"])).0 != Some(0) {
        return eprintln!("skipped: this machine allows no network namespaces");
    }
    let mut command = Command::new("unshare");
    command.args(["--map-root-user", "--net", "tests/programs/two_hosts"]).arg(&*PROGRAM);
    let (code, report, complaints) = attempt(&mut command);
    assert!(code == Some(0) && report.contains("datagrams: 1 clean"), "{report}{complaints}");
}

#[test]
fn the_first_failed_send_is_reported() {
    let socket = Socket::new();
    // Nothing can be sent to port 0.
    let near = End::start(
        "send",
        SocketAddr::new(socket.address().ip(), 0),
        &format!("{SMALL} --idle 2000"),
    );
    socket.send(&datagrams(0..2), &near);
    let (counts, complaints) = near.wait_for_exit(1);
    assert!(counts == [2, 0, 4] && complaints.lines().count() == 1, "{counts:?} {complaints}");
    assert!(complaints.contains("cannot send"));
}

#[test]
fn a_burst_fits_and_what_the_kernel_still_drops_is_counted() {
    for (burst, fits) in [(150, true), (10_000, false)] {
        let (application, link) = (Socket::new(), Socket::new());
        let near = End::start("send", link.address(), "--idle 2000");
        near.signal(libc::SIGSTOP);
        application.send(&vec![datagram(1, 1400); burst], &near);
        near.signal(libc::SIGCONT);
        let (counts, complaints) = near.wait_for_exit(0);
        assert!(counts[0] + counts[2] == burst && (counts[2] == 0) == fits, "{counts:?}");
        assert_eq!(complaints.contains("the kernel dropped"), !fits);
    }
}

#[test]
fn the_help_does_not_promise_to_mend_errors_on_a_wire() {
    assert!(
        attempt(Command::new(&*PROGRAM).arg("--help"))
            .1
            .contains("the kernel drops damaged packets")
    );
}

#[test]
fn bad_options_get_the_usage() {
    let run = |arguments: &str| attempt(Command::new(&*PROGRAM).args(arguments.split_whitespace()));
    assert!(matches!(run("--help"), (Some(0), help, _) if help.contains("--flush")));
    for bad in [
        "",
        "send",
        "both 0 0",
        "send 0 70000",
        "send 0 0 --loss 2",
        "send 0 0 --what 1",
        "send 0 0 --to x",
        "send 0 0 --data 0",
        "send 0 0 --parity 1.5",
        "receive 0 0 --guard 1",
        "receive 0 0 --payload 12",
    ] {
        assert!(
            matches!(run(bad), (Some(2), _, complaint) if complaint.contains("usage")),
            "{bad}"
        );
    }
}
