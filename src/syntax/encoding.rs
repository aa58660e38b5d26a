//! Bytes to text and back, in the encodings that people's editors write.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{ISO_8859_7, UTF_16BE, UTF_16LE, WINDOWS_1252};
use serde::{Deserialize, Serialize};

use super::Diagnostic;

/// The largest file that is read.
pub const MOST_BYTES: usize = 64 << 20;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Encoding {
    #[default]
    Utf8,
    Utf16Le,
    Utf16Be,
    Windows1252,
    Greek,
}

#[derive(Debug, thiserror::Error)]
pub enum ReadError {
    #[error("it is a folder, not a file")]
    Folder,
    #[error("it is a pipe or a device, not a regular file")]
    Irregular,
    #[error("a demo may read only the files of its own folder, and no hidden one")]
    OutOfBounds,
    #[error("it is larger than the limit of 64 MiB")]
    TooLarge,
    #[error("with it, the files pass the limit of 1,000, or of 64 MiB together")]
    TooMany,
    #[error("it is a binary file, not text")]
    Binary,
    #[error("it is UTF-8, but line {0} has a byte from another encoding; retype that line")]
    Mixed(usize),
    #[error("{}", reason(.0))]
    Io(#[from] io::Error),
}

/// The system's words for an error, without its number.
pub fn reason(error: &io::Error) -> String {
    if error.kind() == io::ErrorKind::NotFound && error.raw_os_error().is_none() {
        return "no such file or directory".to_owned();
    }
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or(&text).to_lowercase()
}

/// Reads a file that the user names on the command line, which may be a pipe.
pub fn read_file(path: &Path) -> Result<Vec<u8>, ReadError> {
    read_opened(File::open(path)?)
}

/// Reads a file that was not named on the command line.
/// A pipe or a device could keep its reader waiting for ever, so it is refused.
pub fn read_regular_file(path: &Path) -> Result<Vec<u8>, ReadError> {
    let kind = path.metadata()?.file_type();
    if !kind.is_file() && !kind.is_dir() {
        return Err(ReadError::Irregular);
    }
    let mut options = File::options();
    // Some files under /proc call themselves regular, and still block.
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::custom_flags(&mut options, rustix::fs::OFlags::NONBLOCK.bits() as i32);
    read_opened(options.read(true).open(path)?)
}

fn read_opened(file: File) -> Result<Vec<u8>, ReadError> {
    let metadata = file.metadata()?;
    if metadata.is_dir() {
        return Err(ReadError::Folder);
    }
    if metadata.len() > MOST_BYTES as u64 {
        return Err(ReadError::TooLarge);
    }
    read_all(file)
}

pub fn read_text(path: &Path) -> Result<String, ReadError> {
    Ok(decode(&read_regular_file(path)?)?.0)
}

pub fn read_all(reader: impl Read) -> Result<Vec<u8>, ReadError> {
    let mut bytes = Vec::new();
    reader.take(MOST_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > MOST_BYTES { Err(ReadError::TooLarge) } else { Ok(bytes) }
}

/// A byte-order mark stays in the text as U+FEFF, so that it is written back.
pub fn decode(bytes: &[u8]) -> Result<(String, Encoding), ReadError> {
    let encoding = detect(bytes);
    let table = match encoding {
        Encoding::Utf8 => encoding_rs::UTF_8,
        Encoding::Utf16Le => UTF_16LE,
        Encoding::Utf16Be => UTF_16BE,
        Encoding::Windows1252 => WINDOWS_1252,
        Encoding::Greek => ISO_8859_7,
    };
    if matches!(encoding, Encoding::Windows1252 | Encoding::Greek) {
        stray_byte_line(bytes).map_or(Ok(()), |line| Err(ReadError::Mixed(line)))?;
    }
    let text = table.decode_without_bom_handling_and_without_replacement(bytes).ok_or(ReadError::Binary)?;
    let controls = text.chars().filter(|c| c.is_control() && !c.is_whitespace()).count();
    if text.contains('\0') || encoding != Encoding::Utf8 && controls * 20 > text.len() {
        return Err(ReadError::Binary);
    }
    Ok((text.into_owned(), encoding))
}

pub fn is_utf16(start: &[u8]) -> bool {
    wide_encoding(start).is_some()
}

fn detect(bytes: &[u8]) -> Encoding {
    match wide_encoding(bytes) {
        Some(encoding) => encoding,
        None if str::from_utf8(bytes).is_ok() => Encoding::Utf8,
        None if has_greek_lambda(bytes) => Encoding::Greek,
        None => Encoding::Windows1252,
    }
}

fn wide_encoding(bytes: &[u8]) -> Option<Encoding> {
    // Without a mark, UTF-16 shows in the zero half of each ASCII character.
    let zeros =
        |offset: usize| bytes.iter().take(512).skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    let is_wide = |zeros: usize, others: usize| zeros * 4 >= bytes.len().clamp(1, 512) && others * 8 <= zeros;
    match bytes {
        [0xFF, 0xFE, ..] => Some(Encoding::Utf16Le),
        [0xFE, 0xFF, ..] => Some(Encoding::Utf16Be),
        _ if is_wide(zeros(1), zeros(0)) => Some(Encoding::Utf16Le),
        _ if is_wide(zeros(0), zeros(1)) => Some(Encoding::Utf16Be),
        _ => None,
    }
}

/// Where the first fault is, in a text that has a λ in UTF-8 and so is in no 8-bit encoding.
fn stray_byte_line(bytes: &[u8]) -> Option<usize> {
    let sound = bytes.utf8_chunks().next()?.valid();
    let is_utf8 = bytes.utf8_chunks().any(|chunk| chunk.valid().contains('λ')) && !bytes.contains(&0);
    is_utf8.then(|| 1 + sound.matches('\n').count())
}

/// The byte is λ in the Greek encoding and ë in the Western one. No word starts with ë and ends in a dot.
fn has_greek_lambda(bytes: &[u8]) -> bool {
    const LAMBDA: u8 = 0xEB;
    (0..bytes.len()).any(|at| {
        let starts_word = || at == 0 || bytes[at - 1].is_ascii() && !bytes[at - 1].is_ascii_alphanumeric();
        let ends_binders = || {
            let is_binder = |byte: &&u8| {
                byte.is_ascii_alphanumeric()
                    || b" _'".contains(byte)
                    || (0xE1..=0xF9).contains(*byte) && **byte != LAMBDA
            };
            matches!(
                bytes[at + 1..].iter().take(80).find(|byte| !is_binder(byte)),
                Some(b'.' | b'-' | &LAMBDA)
            )
        };
        bytes[at] == LAMBDA && starts_word() && ends_binders()
    })
}

impl Encoding {
    /// An 8-bit encoding is only a guess, which may be the true cause of an error on a line that depends on it.
    pub fn with_doubt(self, error: Diagnostic, text: &str) -> Diagnostic {
        let start = text[..error.span.start].rfind(['\n', '\r']).map_or(0, |end| end + 1);
        let is_plain = text[start..].split(['\n', '\r']).next().is_none_or(str::is_ascii);
        match self {
            Self::Windows1252 | Self::Greek if !is_plain => {
                error.with_help("the file is not UTF-8, so its encoding had to be guessed; save it as UTF-8")
            }
            _ => error,
        }
    }

    /// `None` if the text has a character that this encoding lacks.
    pub fn encode(self, text: &str) -> Option<Vec<u8>> {
        let table = match self {
            Self::Utf8 => return Some(text.into()),
            Self::Utf16Le => return Some(text.encode_utf16().flat_map(u16::to_le_bytes).collect()),
            Self::Utf16Be => return Some(text.encode_utf16().flat_map(u16::to_be_bytes).collect()),
            Self::Windows1252 => WINDOWS_1252,
            Self::Greek => ISO_8859_7,
        };
        let (bytes, _, lacking) = table.encode(text);
        (!lacking).then(|| bytes.into_owned())
    }
}
