//! Reads a user's text file, however an editor saved it.

use anyhow::{Context, bail, ensure};
use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

/// The text of the file at `path`, with `\n` endings and no byte-order mark.
///
/// A file of more than `limit_mib` MiB is refused. Every error names the file.
pub(crate) fn read(path: &Path, limit_mib: u64) -> anyhow::Result<String> {
    read_bytes(path, limit_mib)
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

pub(crate) fn decode(mut bytes: Vec<u8>) -> anyhow::Result<String> {
    if bytes.starts_with(b"\x1f\x8b") || bytes.starts_with(b"PK\x03\x04") {
        bail!("it is compressed; unpack it, or save it as plain text");
    }
    let (encoding, mark) = Encoding::for_bom(&bytes).unwrap_or_else(|| (unmarked(&bytes), 0));
    bytes.drain(..mark);
    let text = if encoding == UTF_8 {
        String::from_utf8(bytes).or_else(|error| convert(WINDOWS_1252, error.as_bytes()))?
    } else {
        convert(encoding, &bytes)?
    };
    ensure!(!text.contains('\0'), "it is not text; save it as UTF-8");
    Ok(tidy(text))
}

/// Reserves the room itself, since the decoder's own way of doing so aborts if there is none.
fn convert(encoding: &'static Encoding, bytes: &[u8]) -> anyhow::Result<String> {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let room = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
    let mut text = String::new();
    text.try_reserve_exact(room.unwrap_or(usize::MAX))
        .context("there is too little memory to convert it; save it as UTF-8")?;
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
