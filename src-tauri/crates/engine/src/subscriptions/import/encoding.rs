//! Which characters the bytes of a text file stand for.

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Seek};

use duebook_billing::message;
use encoding_rs::Encoding;

use super::source::{MAX_ROW_BYTES, Opened, bad_file, unreadable};
use super::{ImportAnswer, ImportQuestion, TextEncoding};
use crate::Result;

const SNIFFED_BYTES: u64 = 1024;
const EXAMPLE_BYTES: usize = 30;

impl TextEncoding {
    fn table(self) -> &'static Encoding {
        match self {
            Self::Utf8 => encoding_rs::UTF_8,
            Self::Windows1250 => encoding_rs::WINDOWS_1250,
            Self::Iso88592 => encoding_rs::ISO_8859_2,
            Self::Windows1252 => encoding_rs::WINDOWS_1252,
            Self::Windows1251 => encoding_rs::WINDOWS_1251,
        }
    }
}

/// Unicode is recognised from the bytes. A code page cannot be, so a person is asked for it.
pub(super) fn detect(
    mut file: &File,
    chosen: Option<TextEncoding>,
) -> Result<Opened<&'static Encoding>> {
    let mut start = Vec::new();
    file.rewind().map_err(unreadable)?;
    file.take(SNIFFED_BYTES).read_to_end(&mut start).map_err(unreadable)?;
    let zeros = |from| start.iter().skip(from).step_by(2).filter(|byte| **byte == 0).count();
    let mostly_zero = |from| zeros(from) * 4 > start.len();
    let evident = match (Encoding::for_bom(&start), mostly_zero(0), mostly_zero(1)) {
        (_, true, true) => return Err(not_text()),
        (Some((marked, _)), ..) => Some(marked),
        (None, false, true) => Some(encoding_rs::UTF_16LE),
        (None, true, false) => Some(encoding_rs::UTF_16BE),
        // Many zero bytes mean a binary file. One or two are reported at their cells.
        (None, false, false) if zeros(0) + zeros(1) > 2 => return Err(not_text()),
        (None, false, false) => chosen.map(TextEncoding::table),
    };
    if let Some(encoding) = evident {
        return Ok(Opened::Ready(encoding));
    }
    file.rewind().map_err(unreadable)?;
    Ok(match foreign_word(file).map_err(unreadable)? {
        Some((line, word)) => Opened::Asks(question(line, &word)),
        None => Opened::Ready(encoding_rs::UTF_8),
    })
}

fn not_text() -> crate::Error {
    bad_file(message!("This is neither an XLSX file nor CSV text in UTF-8, UTF-16 or a code page."))
}

/// A word that is not UTF-8, with its line: the first that tells the two Polish code pages apart,
/// or else the first of all.
fn foreign_word(file: &File) -> std::io::Result<Option<(u64, Vec<u8>)>> {
    let (mut reader, mut line, mut number) = (BufReader::new(file), Vec::new(), 1);
    let differs = |byte| {
        let pages = [encoding_rs::WINDOWS_1250, encoding_rs::ISO_8859_2];
        let [windows, latin] =
            pages.map(|it| it.decode_without_bom_handling(&[byte]).0.into_owned());
        windows != latin
    };
    let (telling, mut first): (Vec<bool>, _) = ((0..=u8::MAX).map(differs).collect(), None);
    while (&mut reader).take(MAX_ROW_BYTES as u64).read_until(b'\n', &mut line)? > 0 {
        let whole = line.ends_with(b"\n");
        let valid = match std::str::from_utf8(&line) {
            Ok(_) => line.len(),
            // A character that the limit cut in two is judged with its other half.
            Err(error) if error.error_len().is_none() && line.len() >= MAX_ROW_BYTES => {
                error.valid_up_to()
            }
            Err(error) => {
                if let Some(place) = line.iter().position(|byte| telling[usize::from(*byte)]) {
                    return Ok(Some((number, word_at(&line, place))));
                }
                first.get_or_insert_with(|| (number, word_at(&line, error.valid_up_to())));
                line.len()
            }
        };
        line.drain(..valid);
        number += u64::from(whole);
    }
    Ok(first)
}

fn word_at(line: &[u8], place: usize) -> Vec<u8> {
    let apart = |byte: &u8| byte.is_ascii() && !byte.is_ascii_alphabetic() && *byte != b' ';
    let start = line[..place].iter().rposition(apart).map_or(0, |before| before + 1);
    let start = start.max(place.saturating_sub(EXAMPLE_BYTES / 2));
    line[start..].iter().take_while(|byte| !apart(byte)).take(EXAMPLE_BYTES).copied().collect()
}

fn question(line: u64, word: &[u8]) -> ImportQuestion {
    let answer = |page: &TextEncoding| {
        let text = page.table().decode_without_bom_handling(word).0.replace(char::is_control, "?");
        let label = match page {
            TextEncoding::Utf8 => return None,
            TextEncoding::Windows1250 => message!("“{text}” (Polish Windows)", text = text),
            TextEncoding::Iso88592 => message!("“{text}” (ISO Latin 2)", text = text),
            TextEncoding::Windows1252 => message!("“{text}” (Western Windows)", text = text),
            TextEncoding::Windows1251 => message!("“{text}” (Cyrillic Windows)", text = text),
        };
        Some(ImportAnswer::new(label, |it| it.encoding = Some(*page)))
    };
    ImportQuestion {
        message: message!(
            "The file is not UTF-8, and does not name its encoding. How should line {line} read?",
            line = line
        ),
        answers: TextEncoding::ALL.iter().filter_map(answer).collect(),
    }
}
