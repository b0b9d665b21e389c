//! Source files, places in them, and the errors of loading.

use crate::syntax::Node;
use std::fmt;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

/// One loaded copy of a source file.
#[derive(Debug)]
pub struct File {
    pub node: Node,
    /// What messages call it.
    pub path: String,
    /// With no byte-order mark, and `\n` for every line break.
    pub text: String,
    /// Where it was read, unless it came from memory.
    pub origin: Option<PathBuf>,
    line_starts: Vec<usize>,
    /// How many characters precede each block of bytes, so that a column costs little on a very long line.
    characters_before_block: Vec<usize>,
}

const BLOCK: usize = 256;

impl File {
    pub(crate) fn new(node: Node, path: String, text: &str, origin: Option<PathBuf>) -> File {
        let text = text.strip_prefix('\u{feff}').unwrap_or(text).replace("\r\n", "\n").replace('\r', "\n");
        let line_starts = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        let mut characters_before_block = vec![0];
        for (index, block) in text.as_bytes().chunks(BLOCK).enumerate() {
            characters_before_block.push(characters_before_block[index] + count_characters(block));
        }
        File { node, path, text, origin, line_starts, characters_before_block }
    }

    /// Both count from 1, the column in characters.
    pub fn line_and_column(&self, offset: usize) -> (usize, usize) {
        let before = |offset: usize| {
            let block = offset / BLOCK;
            self.characters_before_block[block] + count_characters(&self.text.as_bytes()[block * BLOCK..offset])
        };
        let line = self.line_starts.partition_point(|&start| start <= offset);
        (line, before(offset) - before(self.line_starts[line - 1]) + 1)
    }
}

fn count_characters(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte & 0xC0 != 0x80).count()
}

/// Reads UTF-8, or UTF-16 with a byte-order mark. The error is the text before the first byte that is neither.
pub(crate) fn decode(bytes: &[u8]) -> Result<String, String> {
    let unit: fn([u8; 2]) -> u16 = match bytes {
        [0xFF, 0xFE, ..] => u16::from_le_bytes,
        [0xFE, 0xFF, ..] => u16::from_be_bytes,
        _ => {
            let valid = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid()).to_owned();
            return if valid.len() == bytes.len() { Ok(valid) } else { Err(valid) };
        }
    };
    let units = bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]]));
    let valid: String = char::decode_utf16(units).map_while(Result::ok).collect();
    if valid.encode_utf16().count() * 2 == bytes.len() {
        Ok(valid)
    } else {
        Err(valid)
    }
}

/// A stretch of a source file. It displays as `FILE:LINE:COLUMN`.
#[derive(Clone, Debug)]
pub struct Excerpt {
    pub file: Arc<File>,
    /// Bytes of the file's text. For an operation, those of its operator.
    pub span: Range<usize>,
}

impl Excerpt {
    pub fn text(&self) -> &str {
        &self.file.text[self.span.clone()]
    }

    pub fn line_and_column(&self) -> (usize, usize) {
        self.file.line_and_column(self.span.start)
    }
}

impl fmt::Display for Excerpt {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (line, column) = self.line_and_column();
        write!(out, "{}:{line}:{column}", self.file.path)
    }
}

/// Why a program could not be loaded.
#[derive(Clone, Debug)]
pub struct LoadError {
    /// None if the program's own file cannot be read.
    pub place: Option<Excerpt>,
    pub message: String,
    pub hint: Option<String>,
}

impl LoadError {
    pub(crate) fn new(place: Excerpt, message: impl Into<String>) -> LoadError {
        LoadError { place: Some(place), message: message.into(), hint: None }
    }

    pub(crate) fn with_hint(self, hint: impl Into<String>) -> LoadError {
        LoadError { hint: Some(hint.into()), ..self }
    }
}

impl fmt::Display for LoadError {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if let Some(place) = &self.place {
            write!(out, "{place}: ")?;
        }
        write!(out, "error: {}", self.message)?;
        self.hint.iter().try_for_each(|hint| write!(out, "\nhint: {hint}"))
    }
}

impl std::error::Error for LoadError {}
