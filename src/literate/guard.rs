//! No text is lost: what `--bless` and `fmt` would write is read again, and compared with what was
//! there.

use super::rewrite::{Change, spliced};
use crate::diagnostics::{Code, Diagnostic, FileId, Span};
use crate::syntax::lexer::{self, Token};
use crate::syntax::markdown::{Fence, fences};
use itertools::Itertools;

pub(super) const CLOSE_IT: &str = "end the block with a line that has its fence and nothing else; \
                                   a block that shows fences needs a longer one";

/// The Markdown `text` with new content in some blocks, and all else as it was.
pub fn rewrite(text: &str, file: FileId, changes: &[Change]) -> Result<String, Box<Diagnostic>> {
    let refusal = |fence: &Fence, message: &str| {
        let span = Span::new(file, fence.first_line(text));
        Diagnostic::new(Code::InvalidFile, span, message).note("the file is left as it is")
    };

    for Change { fence, .. } in changes {
        if fence.is("output") && may_hold_prose(fence, text) {
            let message = "this block does not seem to be closed, so rewriting it could lose text";
            return Err(refusal(fence, message).help(CLOSE_IT).into());
        }
    }

    let new_text = spliced(text, changes);
    match changes.first() {
        Some(first) if !has_only(changes, text, &new_text) => {
            let message = "rewriting the blocks from here on would change more than their content";
            let help = "move them out of their lists and quotes, or edit them by hand";
            Err(refusal(&first.fence, message).help(help).into())
        }
        _ => Ok(new_text),
    }
}

/// Whether the block may have run on over the page's own text, for want of a closing fence.
fn may_hold_prose(fence: &Fence, text: &str) -> bool {
    let has_several_lines = fence.content(text).trim_end().lines().count() > 1;
    let runs_on = fence.closing(text).is_none() && has_several_lines;
    runs_on || !fence.inner_fences(text).is_empty()
}

/// Whether `new_text` reads as `old_text` with these changes, and no others.
pub(super) fn has_only(changes: &[Change], old_text: &str, new_text: &str) -> bool {
    let old_fences = fences(old_text);
    let new_fences = fences(new_text);
    if old_fences.len() != new_fences.len() {
        return false;
    }

    let mut changes = changes.iter().peekable();
    let mut old_done = 0;
    let mut new_done = 0;
    for (old, new) in old_fences.iter().zip(&new_fences) {
        let is_right = match changes.next_if(|change| change.fence.whole == old.whole) {
            Some(change) => {
                let found = new.content(new_text).replace('\r', "\n");
                old.info == new.info && found.lines().eq(change.content.lines())
            }
            None => old_text[old.whole.clone()] == new_text[new.whole.clone()],
        };
        let old_prose = &old_text[old_done..old.whole.start];
        let new_prose = &new_text[new_done..new.whole.start];
        if !is_right || old_prose != new_prose {
            return false;
        }
        old_done = old.whole.end;
        new_done = new.whole.end;
    }
    changes.next().is_none() && old_text[old_done..] == new_text[new_done..]
}

/// Whether two sources have the same words and comments, in the same order.
pub(super) fn has_same_words(old: &str, new: &str) -> bool {
    words(old) == words(new)
}

/// The tokens but for line ends, each with the part of its text that no layout changes.
fn words(source: &str) -> Vec<(Token, &str)> {
    let tokens = lexer::tokens(source, 0..source.len()).into_iter();
    let word = |lexeme: lexer::Lexeme| {
        let token = lexeme.token;
        let written = lexeme.text(source);
        match token {
            Token::End => None,
            Token::String => Some((token, written.trim_matches(['"', '“', '”', '„']))),
            Token::Name | Token::Number | Token::Comment => Some((token, written.trim_end())),
            _ => Some((token, "")),
        }
    };
    tokens.filter_map(word).collect_vec()
}
