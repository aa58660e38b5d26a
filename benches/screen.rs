//! How the release binary feels in a 120×40 pseudo-terminal. `docs/performance.md` has the figures.

#[cfg(target_os = "linux")]
#[path = "../tests/program/pty.rs"]
mod pty;

fn main() {
    #[cfg(target_os = "linux")]
    linux::main();
}

/// Memory and processor time are read from `/proc`.
#[cfg(target_os = "linux")]
mod linux {
    use std::fs;
    use std::time::{Duration, Instant};

    use tempfile::TempDir;

    use super::pty::{LAMENV, PATIENCE, Pty, command};

    const END_OF_FRAME: &[u8] = b"\x1b[?2026l";
    const NUMERALS: &str = r"(let (c2: \f x. f (f x)) (c5: \f x. f (f (f (f (f x))))) (mul: \m n f. m (n f)) (c10: mul c2 c5)
        (c5k: mul c5 (mul c10 (mul c10 c10))) (c500k: mul c10 (mul c10 c5k)))";
    /// Moves, edits, steps and undos near the root, then at the term's far end. They end where they began.
    const KEYS: &str = "jjlhkjl)u(u^uduzzyhaugnbugsugHjkHZjkZ?x\t1.kj)uvz\ru?xg";

    /// The same in a generated pane, with list elements added and moved.
    const MODULE_KEYS: &str = "jjjlhlljlhkouJudukzzyjpugsugHjkHZjkZ?x\t1.kjlhduKu?xg";

    /// The times to a key's first frame, and to the frame that shows its result.
    #[derive(Clone)]
    struct Latency {
        frame: Duration,
        result: Duration,
    }

    struct Session {
        pty: Pty,
        _home: TempDir,
    }

    impl Session {
        fn start(text: &str) -> (Self, Duration) {
            Self::start_with(&[], text)
        }

        fn start_with(options: &[&str], text: &str) -> (Self, Duration) {
            let home = TempDir::new().unwrap();
            fs::write(home.path().join("work.lam"), text).unwrap();
            let started = Instant::now();
            let mut session = Self {
                pty: Pty::start(command(home.path(), &[&[LAMENV, "work.lam"], options].concat()), 120, 40),
                _home: home,
            };
            assert!(session.frame(Duration::from_secs(600)));
            (session, started.elapsed())
        }

        /// False if none comes, as when a key changes nothing on screen.
        fn frame(&mut self, patience: Duration) -> bool {
            self.pty.bytes.clear();
            while !self.pty.bytes.ends_with(END_OF_FRAME) {
                if !self.pty.read(patience) {
                    return false;
                }
            }
            true
        }

        /// What the status line says of the whole term.
        fn size(&mut self) -> String {
            self.press('g');
            let screen = self.pty.screen().contents();
            let (before, _) = screen.split_once(" nodes").unwrap_or_else(|| panic!("no size in\n{screen}"));
            before.rsplit(' ').next().unwrap().to_owned()
        }

        fn is_working(&mut self) -> bool {
            self.pty.screen().contents().contains("Esc stops it")
        }

        fn press(&mut self, key: char) -> Option<Latency> {
            let started = Instant::now();
            self.pty.send(&key.to_string());
            let frame = self.frame(Duration::from_millis(100)).then(|| started.elapsed())?;
            let mut result = frame;
            while self.is_working() && self.frame(PATIENCE) {
                result = started.elapsed();
            }
            Some(Latency { frame, result })
        }

        fn status(&self, file: &str) -> String {
            fs::read_to_string(format!("/proc/{}/{file}", self.pty.child.process_id().unwrap())).unwrap()
        }

        fn peak_megabytes(&self) -> u64 {
            let status = self.status("status");
            status.split("VmHWM:").nth(1).unwrap().split_whitespace().next().unwrap().parse::<u64>().unwrap()
                / 1000
        }

        fn ticks(&self) -> u64 {
            self.status("stat")
                .split_whitespace()
                .skip(13)
                .take(2)
                .map(|ticks| ticks.parse::<u64>().unwrap())
                .sum()
        }
    }

    fn percentile(times: impl Iterator<Item = Duration>, percent: usize) -> f64 {
        let mut times: Vec<Duration> = times.collect();
        times.sort();
        times[(times.len() - 1) * percent / 100].as_secs_f64() * 1e3
    }

    /// A large term is computed and then wrapped, since a file can't nest deeply enough.
    fn with_term(term: &str) -> Session {
        let (mut session, _) = Session::start(&format!("{NUMERALS}\n{term}"));
        session.press('=');
        session.pty.send("(c\\i. i\rg\\w\r").shows("λw. (λi. i)");
        while session.frame(Duration::from_millis(500)) {}
        session
    }

    /// A `While` program with these statements, after an assignment that each step can take.
    fn generated(statements: &str) -> Session {
        let (mut session, _) =
            Session::start_with(&["--module", "While"], &format!("run(begin a := 1; {statements} end, [])"));
        while session.frame(Duration::from_millis(500)) {}
        session
    }

    fn latency(name: &str, mut session: Session, keys: &str) {
        let size = session.size();
        let mut times = vec![Vec::new(); keys.len()];
        for _ in 0..25 {
            keys.chars().zip(&mut times).for_each(|(key, times)| times.extend(session.press(key)));
        }
        assert_eq!(session.size(), size, "the keys must leave the term as it was");
        let [median, slow] =
            [50, 99].map(|percent| percentile(times.iter().flatten().map(|time| time.frame), percent));
        // A key's median over the rounds is what it costs without the machine's pauses.
        let slowest = |part: fn(&Latency) -> Duration| {
            let pressed = keys.chars().zip(&times).filter(|(_, times)| !times.is_empty());
            let medians = pressed.map(|(key, times)| (key, percentile(times.iter().map(part), 50)));
            let (key, millis) = medians.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
            format!("{millis:.2} {key:?}")
        };
        let (frame, result) = (slowest(|time| time.frame), slowest(|time| time.result));
        println!("{name:<22} {median:>8.2} {slow:>8.2} {frame:>13} {result:>16}   {size} nodes");
    }

    /// The same round trip to a program that only echoes, which shows what the machine itself adds.
    fn noise() {
        let home = TempDir::new().unwrap();
        let mut pty =
            Pty::start(command(home.path(), &["sh", "-c", "stty raw -echo; echo ready; exec cat"]), 120, 40);
        pty.shows("ready");
        let echo = |_| {
            std::thread::sleep(Duration::from_millis(1));
            let started = Instant::now();
            assert!(pty.send("x").read(PATIENCE));
            started.elapsed()
        };
        let times: Vec<Duration> = (0..1_325).map(echo).collect();
        let [median, slow] = [50, 99].map(|percent| percentile(times.iter().copied(), percent));
        println!("{:<22} {median:>8.2} {slow:>8.2}", "cat, for comparison");
    }

    /// Seconds from the start to the end of a save, with one step added so that there is something to save.
    fn open_and_save(derivations: usize) -> f64 {
        let derivation = |number: usize| {
            let term = |left: usize| format!("(\\x. x){} a{number}", " id".repeat(left));
            let step =
                |left: usize| format!("  =b> id{} a{number}\n  =d> {}\n", " id".repeat(left), term(left));
            format!("{}\n{}\n", term(5), (0..5).rev().map(step).collect::<String>())
        };
        let text = format!("id = \\x. x\n\n{}", (0..derivations).map(derivation).collect::<String>());
        let (mut session, opening) = Session::start(&text);
        let started = Instant::now();
        session.pty.send("s\x13");
        while !session.pty.screen().contents().contains("Saved") {
            assert!(session.frame(Duration::from_secs(600)));
        }
        let seconds = (opening + started.elapsed()).as_secs_f64();
        let (size, peak) = (text.len() as f64 / 1e6, session.peak_megabytes());
        println!(
            "Open and save {derivations} derivations of 10 steps, {size:.1} MB: {seconds:.2} s, {peak} MB"
        );
        seconds
    }

    pub fn main() {
        let is_wanted = |part: &str| {
            std::env::args()
                .all(|word| !["workbooks", "modules", "keys"].contains(&&word[..]) || word == part)
        };
        if is_wanted("workbooks") {
            let median = |derivations| {
                percentile((0..3).map(|_| Duration::from_secs_f64(open_and_save(derivations))), 50)
            };
            let [few, many] = [10_000, 100_000].map(median);
            println!("Ten times as many take {:.1} times as long", many / few);
        }
        println!("Key to frame, ms         median      99%   slowest key   slowest result");
        noise();
        if is_wanted("modules") {
            let hole = "z := <EXP>";
            latency(
                "A list of 100,000",
                generated(&format!("{}{hole}", "x := 2; ".repeat(100_000))),
                MODULE_KEYS,
            );
            latency(
                "A sum, 100,000 nodes",
                generated(&format!("x := {}1; {hole}", "y + ".repeat(33_333))),
                MODULE_KEYS,
            );
            let nested = format!("{}{hole}{}", "while x do ".repeat(25_000), " od".repeat(25_000));
            latency("Loops, 100,000 nodes", generated(&nested), MODULE_KEYS);
        }
        if !is_wanted("keys") {
            return;
        }
        latency("10,000 nodes, deep", with_term("c5k f ?"), KEYS);
        latency("10,000 nodes, wide", with_term(r"c5k (\s. s a) ?"), KEYS);
        latency("1,000,000 nodes, deep", with_term("c500k f ?"), KEYS);
        latency("1,000,000 nodes, wide", with_term(r"c500k (\s. s a) ?"), KEYS);
        let starter = include_str!("../examples/starter.lam");
        println!(
            "First frame: {:.1} ms, median of 20",
            percentile((0..20).map(|_| Session::start(starter).1), 50)
        );

        let (mut session, _) = Session::start(starter);
        session.press('x');
        let bytes =
            "jljlhjkkhjjjjlg".chars().filter_map(|key| session.press(key).map(|_| session.pty.bytes.len()));
        println!("Focus move: at most {} bytes", bytes.max().unwrap());

        while session.frame(Duration::from_secs(1)) {}
        let ticks = session.ticks();
        session.frame(Duration::from_secs(3));
        println!("Idle for 3 s: {} bytes, {} clock ticks", session.pty.bytes.len(), session.ticks() - ticks);

        // The redex is at the bottom, so that every step changes the whole way up to the root.
        let (mut session, _) =
            Session::start(&format!("{}(\\x. x x) (\\x. x x){}", "f (".repeat(5_000), ")".repeat(5_000)));
        (0..10_000).for_each(|_| _ = session.press('s'));
        session.pty.shows("step 10000");
        while session.frame(Duration::from_secs(1)) {}
        println!("10,000 steps on 10,000 nodes: {} MB at the peak", session.peak_megabytes());
    }
}
