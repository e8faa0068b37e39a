//! Reads a user's text file, however it was saved, and words the complaints about its lines.

use anyhow::{Context, bail, ensure};
use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::bufread::MultiGzDecoder;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

const GZIP: &[u8] = b"\x1f\x8b";
/// How gzip, zip, bzip2, xz and zstd begin.
const PACKED: [&[u8]; 5] = [
    GZIP,
    b"PK\x03\x04",
    b"BZh91AY",
    b"\xfd7zXZ",
    b"\x28\xb5\x2f\xfd",
];
pub(crate) const MAX_BAD_LINES: usize = 20;

/// The text of the file at `path`, unpacked, with `\n` endings and no byte-order mark.
///
/// A file of more than `limit_mib` MiB, packed or not, is refused. Every error names the file.
pub(crate) fn read(path: &Path, limit_mib: u64) -> anyhow::Result<String> {
    read_bytes(path, limit_mib)
        .and_then(|bytes| unpack(bytes, limit_mib))
        .and_then(decode)
        .with_context(|| format!("cannot read {}", path.display()))
}

fn read_bytes(path: &Path, limit_mib: u64) -> anyhow::Result<Vec<u8>> {
    ensure!(!path.is_dir(), "it is a directory; name a file");
    read_at_most(path, limit_mib)?
        .with_context(|| format!("it is larger than the limit of {limit_mib} MiB for such a file"))
}

/// The bytes of the file at `path`; `None` if they are more than `limit_mib` MiB.
pub(crate) fn read_at_most(path: &Path, limit_mib: u64) -> io::Result<Option<Vec<u8>>> {
    const FIRST_BLOCK: u64 = 1 << 12;
    let limit = limit_mib << 20;
    let file = File::open(path)?;
    let mut wanted = file.metadata()?.len();
    let mut bytes = Vec::new();
    // A pipe states no length. Growing by hand never reserves more than the limit.
    while wanted <= limit {
        let room = wanted + 1 - bytes.len() as u64;
        bytes.try_reserve_exact(room as usize)?;
        if (&file).take(room).read_to_end(&mut bytes)? < room as usize {
            return Ok(Some(bytes));
        }
        wanted = (2 * wanted).max(FIRST_BLOCK).min(limit).max(wanted + 1);
    }
    Ok(None)
}

/// What gzip packed, or else `bytes` themselves.
pub(crate) fn unpack(bytes: Vec<u8>, limit_mib: u64) -> anyhow::Result<Vec<u8>> {
    if !bytes.starts_with(GZIP) {
        return Ok(bytes);
    }
    let limit = limit_mib << 20;
    let stream = || MultiGzDecoder::new(&bytes[..]).take(limit + 1);
    // Measured first, so that a small file that unpacks to a huge one takes no memory.
    let length = io::copy(&mut stream(), &mut io::sink())
        .context("it is a damaged or unfinished gzip file; write or copy it again")?;
    ensure!(
        length <= limit,
        "it unpacks to more than the limit of {limit_mib} MiB for such a file"
    );
    let mut plain = Vec::new();
    (plain.try_reserve_exact(length as usize + 1))
        .context("there is too little memory to unpack it")?;
    stream().read_to_end(&mut plain)?;
    Ok(plain)
}

pub(crate) fn decode(mut bytes: Vec<u8>) -> anyhow::Result<String> {
    if PACKED.iter().any(|start| bytes.starts_with(start)) {
        bail!("it is compressed; unpack it, or save it as plain text");
    }
    let (encoding, mark) = Encoding::for_bom(&bytes).unwrap_or_else(|| (unmarked(&bytes), 0));
    bytes.drain(..mark);
    let text = if encoding == UTF_8 {
        String::from_utf8(bytes).or_else(|error| mend(error.as_bytes()))?
    } else {
        convert(encoding, &bytes)?
    };
    ensure!(!text.contains('\0'), "it is not text; save it as UTF-8");
    Ok(tidy(text))
}

/// Reserves the room beforehand, since a string that grows aborts if there is none.
fn with_room(bytes: Option<usize>) -> anyhow::Result<String> {
    let mut text = String::new();
    text.try_reserve_exact(bytes.unwrap_or(usize::MAX))
        .context("there is too little memory to convert it; save it as UTF-8")?;
    Ok(text)
}

/// Reads as Windows-1252 only the bytes that are no UTF-8: a file that two programs edited has both.
fn mend(bytes: &[u8]) -> anyhow::Result<String> {
    let mut text = with_room(bytes.len().checked_mul(3))?;
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
    }
    Ok(text)
}

fn convert(encoding: &'static Encoding, bytes: &[u8]) -> anyhow::Result<String> {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let mut text = with_room(decoder.max_utf8_buffer_length_without_replacement(bytes.len()))?;
    let (result, _) = decoder.decode_to_string_without_replacement(bytes, &mut text, true);
    ensure!(
        result == DecoderResult::InputEmpty,
        "it is not text, or is damaged UTF-16; save it as UTF-8"
    );
    Ok(text)
}

/// UTF-16 shows in mostly ASCII text as a zero in every other byte.
fn unmarked(bytes: &[u8]) -> &'static Encoding {
    let units = || bytes.chunks_exact(2).take(4096);
    let zeros = |side: usize| units().filter(|unit| unit[side] == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    if even.abs_diff(odd) * 4 <= units().count() {
        UTF_8
    } else if even > odd {
        UTF_16BE
    } else {
        UTF_16LE
    }
}

fn tidy(mut text: String) -> String {
    // Files joined with `cat` keep their marks in the middle.
    for (from, to) in [("\r\n", "\n"), ("\r", "\n"), ("\u{feff}", "")] {
        if text.contains(from) {
            text = text.replace(from, to);
        }
    }
    // DOS's `copy` ends a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\x1a').len());
    text
}

/// The start of `text`, fit to stand in a message.
pub(crate) fn excerpt(text: &str) -> String {
    let mut chars = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let start: String = chars.by_ref().take(70).collect();
    let more = if chars.next().is_some() { "..." } else { "" };
    format!("'{start}{more}'")
}

/// Whether `c` takes no room on the screen.
pub(crate) fn is_invisible(c: char) -> bool {
    matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}')
}

/// What to do about `c`, if it is one that web pages and word processors put for a plain one.
pub(crate) fn lookalike(c: char) -> Option<String> {
    let (name, remedy) = match c {
        '\u{a0}' | '\u{2007}' | '\u{202f}' => ("a no-break space", "type a plain space instead"),
        '“' | '”' | '„' | '«' | '»' => ("a typographic quote", "type \" instead"),
        '‘' | '’' => ("a typographic quote", "type ' instead"),
        '\u{2010}'..='\u{2015}' | '\u{2212}' => ("a typographic dash", "type - instead"),
        '\u{ff01}'..='\u{ff5e}' => ("a full-width character", "type the plain one instead"),
        _ if is_invisible(c) => ("an invisible character", "type the line again"),
        _ if c.is_whitespace() && !c.is_ascii() => ("an unusual space", "type a plain one instead"),
        _ => return None,
    };
    Some(format!("it has {name} (U+{:04X}); {remedy}", u32::from(c)))
}

/// The complaints about a file's lines, so that one reading shows several.
#[derive(Debug, Default)]
pub(crate) struct BadLines(Vec<String>);

impl BadLines {
    /// Keeps `result`'s error, if it has one. Fails with the whole list when that is long enough.
    pub(crate) fn note<T>(&mut self, result: anyhow::Result<T>) -> anyhow::Result<Option<T>> {
        let complaint = match result {
            Ok(value) => return Ok(Some(value)),
            Err(error) => format!("{error:#}"),
        };
        if !self.0.contains(&complaint) {
            ensure!(
                self.0.len() < MAX_BAD_LINES,
                "{}\nThere are more; these are the first {MAX_BAD_LINES}.",
                self.0.join("\n")
            );
            self.0.push(complaint);
        }
        Ok(None)
    }

    /// Fails with the whole list, unless it is empty.
    pub(crate) fn check(&self) -> anyhow::Result<()> {
        ensure!(self.0.is_empty(), self.0.join("\n"));
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const CLEAN: &str = "# café – 5 €\nnodes = 3\n";

    #[test]
    fn every_way_of_saving_gives_the_same_text() {
        for ending in ["\n", "\r\n", "\r"] {
            let plain = CLEAN.replace('\n', ending);
            let mut forms = vec![WINDOWS_1252.encode(&plain).0.into_owned()];
            for text in [format!("\u{feff}{plain}"), format!("{plain}\x1a"), plain] {
                forms.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
                forms.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
                forms.push(text.into_bytes());
            }
            for bytes in forms {
                assert_eq!(decode(bytes.clone()).unwrap(), CLEAN, "{bytes:?}");
            }
        }
        assert_eq!(decode(Vec::new()).unwrap(), "");
    }

    #[test]
    fn two_encodings_in_one_file_give_one_spelling() {
        let text = decode(b"Z\xfcrich Z\xc3\xbcrich \xe9\xc3\xa4\x80".to_vec());
        assert_eq!(text.unwrap(), "Zürich Zürich éä€");
    }

    #[test]
    fn gzip_is_unpacked_whole_and_within_the_limit() {
        let pack = |plain: &[u8]| {
            let mut packed = Vec::new();
            let mut encoder = flate2::read::GzEncoder::new(plain, flate2::Compression::fast());
            encoder.read_to_end(&mut packed).unwrap();
            packed
        };
        let joined = [pack(b"one "), pack(b"two")].concat();
        assert_eq!(unpack(joined.clone(), 1).unwrap(), b"one two");
        let full = pack(&vec![b' '; 1 << 20]);
        assert_eq!(unpack(full.clone(), 1).unwrap().len(), 1 << 20);
        for (bytes, cause) in [
            (joined[..joined.len() - 1].to_vec(), "unfinished"),
            ([full, pack(b" ")].concat(), "limit of 1 MiB"),
        ] {
            let message = unpack(bytes, 1).unwrap_err().to_string();
            assert!(message.contains(cause), "{message}");
        }
    }

    #[test]
    fn what_is_not_text_is_refused() {
        for (bytes, cause) in [
            (&b"\x1f\x8b\x08\0"[..], "compressed"),
            (b"\0\0\0\0", "not text"),
            (b"\xff\xfe\0\0a\0\0\0", "not text"),
            (b"\xff\xfea\0b", "damaged UTF-16"),
        ] {
            let message = decode(bytes.to_vec()).unwrap_err().to_string();
            assert!(message.contains(cause), "{message}");
        }
    }

    #[test]
    fn errors_name_the_file_and_the_cause() {
        let root = Path::new(env!("CARGO_MANIFEST_DIR"));
        for (name, limit, cause) in [
            ("Cargo.toml", 0, "limit of 0 MiB"),
            ("src", 1, "directory"),
            ("absent.toml", 1, "No such file"),
        ] {
            let message = format!("{:#}", read(&root.join(name), limit).unwrap_err());
            assert!(message.contains(name), "{message}");
            assert!(message.contains(cause), "{message}");
        }
    }
}
