//! Patterns: cuts the text into lines, takes the indentation off a block, and finds splices that stand alone.

use super::{span, Builder, Pair, Parsed, Rule};
use crate::syntax::{Layout, Piece, Splice};

const BLANKS: [char; 2] = [' ', '\t'];

/// A line is text, then any number of marks with text after each. Every text may be empty.
struct Line<'t> {
    texts: Vec<Text<'t>>,
    /// Insertions and splices.
    marks: Vec<Pair<'t>>,
}

#[derive(Clone, Copy)]
struct Text<'t> {
    start: usize,
    content: &'t str,
}

impl<'t> Text<'t> {
    fn drop_start(&mut self, length: usize) {
        self.start += length;
        self.content = &self.content[length..];
    }

    fn indentation(&self) -> &'t str {
        &self.content[..self.content.len() - self.content.trim_start_matches(BLANKS).len()]
    }

    fn is_blank(&self) -> bool {
        matches!(self.content.trim_start_matches(BLANKS), "" | "\n")
    }
}

impl<'a> Builder<'a, '_> {
    pub(super) fn pattern(&mut self, pair: Pair) -> Parsed<&'a [Piece<'a>]> {
        let mut lines = split_into_lines(pair);
        // Blanks at the end of a line cannot be seen, so they must not decide this.
        let is_block = lines[0].texts[0].content.trim_start_matches(BLANKS) == "\n";
        if is_block {
            lines.remove(0);
            dedent(&mut lines);
        } else if lines[0].texts[0].content.starts_with(' ') {
            lines[0].texts[0].drop_start(1);
        }
        let end = &mut last_text(&mut lines).content;
        *end = if is_block { end.trim_end_matches(BLANKS) } else { end.strip_suffix(' ').unwrap_or(end) };

        let mut pieces = Vec::new();
        for line in lines {
            match (&line.texts[..], &line.marks[..]) {
                ([before, after], [mark])
                    if is_block && mark.as_rule() == Rule::splice && before.is_blank() && after.is_blank() =>
                {
                    let layout = if after.content.ends_with('\n') { Layout::Line } else { Layout::LastLine };
                    pieces.push(self.splice(mark.clone(), layout, before.content)?);
                }
                _ => self.line(line, &mut pieces)?,
            }
        }
        Ok(self.arena.alloc_slice_copy(&pieces))
    }

    fn line(&mut self, line: Line, pieces: &mut Vec<Piece<'a>>) -> Parsed<()> {
        let mut marks = line.marks.into_iter();
        for Text { start, content } in line.texts {
            if !content.is_empty() {
                pieces.push(Piece::Verbatim(self.node(start..start + content.len()), self.arena.alloc_str(content)));
            }
            match marks.next() {
                Some(mark) if mark.as_rule() == Rule::splice => pieces.push(self.splice(mark, Layout::Inline, "")?),
                Some(mark) => {
                    let term = self.list(mark.clone(), Rule::expression, Self::term)?[0];
                    pieces.push(Piece::Insertion(self.node(span(&mark)), term));
                }
                None => {}
            }
        }
        Ok(())
    }

    fn splice(&mut self, pair: Pair, layout: Layout, indent: &str) -> Parsed<Piece<'a>> {
        let (mut name, mut arguments, mut separator) = ("", &[][..], "");
        for part in pair.clone().into_inner() {
            match part.as_rule() {
                Rule::name => name = part.as_str(),
                Rule::arguments => arguments = self.arguments(part)?,
                Rule::separator => separator = self.text(part)?,
                _ => {}
            }
        }
        let splice =
            Splice { name: self.name(name), arguments, separator, layout, indent: self.arena.alloc_str(indent) };
        Ok(Piece::Splice(self.node(span(&pair)), splice))
    }
}

fn split_into_lines(pattern: Pair) -> Vec<Line> {
    let empty = Text { start: 0, content: "" };
    let mut lines = vec![Line { texts: vec![empty], marks: Vec::new() }];
    for part in pattern.into_inner() {
        match part.as_rule() {
            Rule::text => {
                let mut start = part.as_span().start();
                for content in part.as_str().split_inclusive('\n') {
                    *last_text(&mut lines) = Text { start, content };
                    start += content.len();
                    if content.ends_with('\n') {
                        lines.push(Line { texts: vec![empty], marks: Vec::new() });
                    }
                }
            }
            Rule::insertion | Rule::splice => {
                let line = lines.last_mut().expect("a pattern has a line");
                line.marks.push(part);
                line.texts.push(empty);
            }
            _ => {}
        }
    }
    lines
}

fn last_text<'l, 't>(lines: &'l mut [Line<'t>]) -> &'l mut Text<'t> {
    lines.last_mut().and_then(|line| line.texts.last_mut()).expect("a pattern has a line, and a line has text")
}

/// Blank lines have no say in what the common indentation is.
fn dedent(lines: &mut [Line]) {
    let shared = |left: &str, right: &str| left.bytes().zip(right.bytes()).take_while(|(a, b)| a == b).count();
    let filled = lines.iter().filter(|line| !line.marks.is_empty() || !line.texts[0].is_blank());
    let common = filled.map(|line| line.texts[0].indentation()).reduce(|left, right| &left[..shared(left, right)]);
    for line in lines {
        let own = line.texts[0].indentation().len();
        line.texts[0].drop_start(common.map_or(own, |common| common.len().min(own)));
    }
}
