//! What each state answers to some questions: yes, no, or that it does not care.

use crate::automata::StateId;

const QUESTIONS_PER_WORD: usize = 32;
/// The bits of a word that say yes.
const YES_BITS: u64 = 0x5555_5555_5555_5555;

/// For each state, `width` words in which bits `2q` and `2q + 1` say that question `q` is answered yes and no.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Labels {
    questions: usize,
    width: usize,
    words: Vec<u64>,
}

/// Whether a word of a label answers some question both ways.
#[inline]
pub fn contradicts(word: u64) -> bool {
    word & (word >> 1) & YES_BITS != 0
}

#[inline]
fn bit(question: usize, yes: bool) -> u64 {
    1 << (question % QUESTIONS_PER_WORD * 2 + usize::from(!yes))
}

impl Labels {
    pub fn new(questions: usize) -> Self {
        Self {
            questions,
            width: questions.div_ceil(QUESTIONS_PER_WORD).max(1),
            words: Vec::new(),
        }
    }

    /// No states, and the same questions.
    pub fn emptied(&self) -> Self {
        Self::new(self.questions)
    }

    /// The same questions, for `len` states that do not care.
    pub fn blank(&self, len: usize) -> Self {
        Self {
            words: vec![0; len * self.width],
            ..self.emptied()
        }
    }

    pub fn questions(&self) -> usize {
        self.questions
    }

    pub fn len(&self) -> usize {
        self.words.len() / self.width
    }

    #[inline]
    pub fn push_blank(&mut self) -> StateId {
        (0..self.width).for_each(|_| self.words.push(0));
        self.len() as StateId - 1
    }

    #[inline]
    pub fn get(&self, state: StateId) -> &[u64] {
        &self.words[state as usize * self.width..][..self.width]
    }

    #[inline]
    pub fn answer(&mut self, state: StateId, question: usize, yes: bool) {
        let word = state as usize * self.width + question / QUESTIONS_PER_WORD;
        self.words[word] |= bit(question, yes);
    }

    pub fn says_no(&self, state: StateId, question: usize) -> bool {
        self.get(state)[question / QUESTIONS_PER_WORD] & bit(question, false) != 0
    }

    /// Adds the answers of `label` to a state's, which may be the next new state. False if they now contradict.
    #[inline]
    pub fn absorb(&mut self, state: StateId, label: &[u64]) -> bool {
        if state as usize * self.width == self.words.len() {
            self.push_blank();
        }
        let words = &mut self.words[state as usize * self.width..];
        let mut is_consistent = true;
        for (word, more) in words.iter_mut().zip(label) {
            *word |= more;
            is_consistent &= !contradicts(*word);
        }
        is_consistent
    }

    pub fn are_consistent(&self, a: StateId, b: StateId) -> bool {
        self.get(a)
            .iter()
            .zip(self.get(b))
            .all(|(a, b)| !contradicts(a | b))
    }
}
