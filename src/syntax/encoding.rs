//! Bytes to text and back, in the encodings that people's editors write.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    BIG5, EUC_JP, EUC_KR, GBK, ISO_8859_7, SHIFT_JIS, UTF_16BE, UTF_16LE, WINDOWS_1252, WINDOWS_1253,
};
use serde::{Deserialize, Serialize};

use super::Diagnostic;

use super::bits;

/// The largest file that is read.
pub const MOST_BYTES: usize = 64 << 20;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "&'static str")]
pub enum Encoding {
    #[default]
    Utf8,
    Utf16Le,
    Utf16Be,
    /// One from before Unicode, which can only be guessed.
    Guessed(&'static encoding_rs::Encoding),
}

/// Those that have a λ, in the order in which they are tried.
const WITH_LAMBDA: [&encoding_rs::Encoding; 7] =
    [GBK, SHIFT_JIS, EUC_KR, EUC_JP, BIG5, ISO_8859_7, WINDOWS_1253];

/// As it is stored.
impl From<Encoding> for &'static str {
    fn from(encoding: Encoding) -> Self {
        match encoding {
            Encoding::Utf8 => "utf8",
            Encoding::Utf16Le => "utf16-le",
            Encoding::Utf16Be => "utf16-be",
            Encoding::Guessed(table) => table.name(),
        }
    }
}

impl TryFrom<String> for Encoding {
    type Error = &'static str;

    fn try_from(name: String) -> Result<Self, Self::Error> {
        Ok(match &*name {
            "utf8" => Self::Utf8,
            "utf16-le" => Self::Utf16Le,
            "utf16-be" => Self::Utf16Be,
            "windows1252" => Self::Guessed(WINDOWS_1252),
            label => Self::Guessed(
                encoding_rs::Encoding::for_label(label.as_bytes()).ok_or("an unknown encoding")?,
            ),
        })
    }
}

#[derive(Debug, thiserror::Error)]
pub enum ReadError {
    #[error("it is a folder, not a file")]
    Folder,
    #[error("it is a pipe or a device, not a regular file")]
    Irregular,
    #[error("a demo or an answer may read only the files of its own folder, and no hidden one")]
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

/// [`decode`] for a file that may be packed binary λ-calculus, which becomes the digits of its first term.
pub fn decode_file(bytes: &[u8], path: &Path) -> Result<(String, Encoding), ReadError> {
    let has_extension =
        |own: &str| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(own));
    if has_extension("blc8") || has_extension("blc") && !is_plain_text(bytes) {
        Ok((packed_term(bytes).0, Encoding::Utf8))
    } else {
        decode(bytes)
    }
}

pub fn is_plain_text(bytes: &[u8]) -> bool {
    let is_text = |text: &str| !text.contains(|c: char| c.is_control() && !c.is_whitespace() && c != '\x1b');
    str::from_utf8(bytes)
        .map_or_else(|_| bytes.starts_with(&[0xFF, 0xFE]) || bytes.starts_with(&[0xFE, 0xFF]), is_text)
}

/// The digits of the term that the bytes start with, and the whole bytes after it.
pub fn packed_term(bytes: &[u8]) -> (String, &[u8]) {
    let length = bits::term_length(bits::unpacked(bytes)).unwrap_or(8 * bytes.len());
    (
        bits::unpacked(bytes).take(length).map(|bit| if bit { '1' } else { '0' }).collect(),
        &bytes[length.div_ceil(8)..],
    )
}

/// A byte-order mark stays in the text as U+FEFF, so that it is written back.
pub fn decode(bytes: &[u8]) -> Result<(String, Encoding), ReadError> {
    let encoding = match wide_encoding(bytes) {
        Some(wide) => wide,
        None if str::from_utf8(bytes).is_ok() => Encoding::Utf8,
        None if bytes.contains(&0) => return Err(ReadError::Binary),
        None => Encoding::Guessed(guess(bytes)?),
    };
    let text = encoding
        .table()
        .decode_without_bom_handling_and_without_replacement(bytes)
        .ok_or(ReadError::Binary)?;
    let controls = text.chars().filter(|c| c.is_control() && !c.is_whitespace()).count();
    if text.contains('\0') || encoding != Encoding::Utf8 && controls * 20 > text.len() {
        return Err(ReadError::Binary);
    }
    Ok((text.into_owned(), encoding))
}

pub fn is_utf16(start: &[u8]) -> bool {
    wide_encoding(start).is_some()
}

/// A λ-term has too few odd characters for chardetng's statistics, so an encoding that shows a lambda comes first.
fn guess(bytes: &[u8]) -> Result<&'static encoding_rs::Encoding, ReadError> {
    if bytes.utf8_chunks().any(|chunk| has_lambda(chunk.valid())) {
        let sound = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
        return Err(ReadError::Mixed(1 + sound.matches('\n').count()));
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes[..bytes.len().min(1 << 20)], bytes.len() <= 1 << 20);
    let likely = detector.guess(None, Utf8Detection::Deny);
    let decoded = |table: &'static encoding_rs::Encoding| {
        table
            .decode_without_bom_handling_and_without_replacement(bytes)
            .filter(|text| !text.contains(|c| ('\u{80}'..='\u{9f}').contains(&c)))
    };
    let with_lambda = [likely]
        .into_iter()
        .chain(WITH_LAMBDA)
        .find(|table| decoded(table).is_some_and(|text| has_lambda(&text)));
    // A few letters say little about their language, and Western text is the commonest.
    let is_telling = bytes.windows(3).any(|run| run.iter().all(|byte| !byte.is_ascii()))
        || bytes.iter().filter(|byte| !byte.is_ascii()).count() > 20;
    Ok(with_lambda
        .or(Some(likely).filter(|table| is_telling && decoded(table).is_some()))
        .unwrap_or(WINDOWS_1252))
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

/// Whether a word starts with λ, and goes on as a lambda's variables do.
fn has_lambda(text: &str) -> bool {
    let is_in_binder =
        |c: char| c.is_ascii_alphanumeric() || " _',".contains(c) || ('α'..='ω').contains(&c) && c != 'λ';
    text.match_indices('λ').any(|(at, sign)| {
        let after = text[at + sign.len()..].chars().take(80).find(|&c| !is_in_binder(c));
        !text[..at].ends_with(char::is_alphanumeric) && after.is_some_and(|next| ".-λ．→".contains(next))
    })
}

impl Encoding {
    fn table(self) -> &'static encoding_rs::Encoding {
        match self {
            Self::Utf8 => encoding_rs::UTF_8,
            Self::Utf16Le => UTF_16LE,
            Self::Utf16Be => UTF_16BE,
            Self::Guessed(table) => table,
        }
    }

    /// An old encoding is only a guess, which may be the true cause of an error on a line that depends on it.
    pub fn with_doubt(self, error: Diagnostic, text: &str) -> Diagnostic {
        let start = text[..error.span.start].rfind(['\n', '\r']).map_or(0, |end| end + 1);
        let is_plain = text[start..].split(['\n', '\r']).next().is_none_or(str::is_ascii);
        match self {
            Self::Guessed(_) if !is_plain => {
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
            Self::Guessed(table) => table,
        };
        let (bytes, _, lacking) = table.encode(text);
        (!lacking).then(|| bytes.into_owned())
    }
}
