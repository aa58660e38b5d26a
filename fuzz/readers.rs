//! Fuzzes the reader that `LAMENV_READER` names. `docs/architecture.md` has the command.

#![no_main]

use std::sync::LazyLock;

static READER: LazyLock<String> = LazyLock::new(|| std::env::var("LAMENV_READER").expect("set LAMENV_READER"));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| lamenv::exercise(&READER, bytes));
