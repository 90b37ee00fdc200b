//! Word classes, by the exchange algorithm (Kneser and Ney, 1993): each word in turn moves to the
//! class under which a bigram model of classes finds the text most likely.

use rustc_hash::FxHashMap;

/// Few words still move after so many passes.
const PASSES: usize = 8;

/// The class of each word, given text in ids from 0 up to `words`, the more frequent words first.
pub(super) fn induce(text: &[Vec<u32>], words: usize, classes: usize) -> Vec<usize> {
    let mut state = Exchange::new(text, words, classes);
    for _ in 0..PASSES {
        let moved = (0..words).filter(|&word| state.exchange(word)).count();
        if moved == 0 {
            break;
        }
    }
    state.class_of.truncate(words);
    state.class_of
}

/// The edge of a segment is the last word, and alone in the last class.
struct Exchange {
    classes: usize,
    class_of: Vec<usize>,
    /// For each word, the other words that follow it and that precede it, with their counts.
    neighbours: Vec<[Vec<(usize, usize)>; 2]>,
    /// How often each word occurs, and how often it follows itself.
    counts: Vec<[usize; 2]>,
    bigrams: Vec<usize>, // [class, next class]
    sizes: Vec<usize>,
    /// `n ln n`, for every count that there can be.
    entropy: Vec<f64>,
}

impl Exchange {
    fn new(text: &[Vec<u32>], words: usize, classes: usize) -> Self {
        let mut pairs = FxHashMap::<[usize; 2], usize>::default();
        for segment in text {
            let mut previous = words;
            for word in segment.iter().map(|&word| word as usize).chain([words]) {
                *pairs.entry([previous, word]).or_default() += 1;
                previous = word;
            }
        }
        let total: usize = pairs.values().sum();
        let class_of = (0..words).map(|word| word % classes).chain([classes]);
        let mut state = Self {
            classes,
            class_of: class_of.collect(),
            neighbours: vec![Default::default(); words + 1],
            counts: vec![[0; 2]; words + 1],
            bigrams: vec![0; (classes + 1).pow(2)],
            sizes: vec![0; classes + 1],
            entropy: Vec::from_iter((0..=total).map(|n| n as f64 * (n.max(1) as f64).ln())),
        };
        for ([word, next], count) in pairs {
            let cell = state.cell(state.class_of[word], state.class_of[next]);
            state.bigrams[cell] += count;
            state.sizes[state.class_of[word]] += count;
            state.counts[word][0] += count;
            if word == next {
                state.counts[word][1] += count;
            } else {
                state.neighbours[word][0].push((next, count));
                state.neighbours[next][1].push((word, count));
            }
        }
        state
    }

    fn cell(&self, class: usize, next: usize) -> usize {
        class * (self.classes + 1) + next
    }

    /// Moves a word to its best class, and says whether that is another than before.
    fn exchange(&mut self, word: usize) -> bool {
        let beside = [0, 1].map(|side| {
            let mut counts = vec![0; self.classes + 1];
            for &(other, count) in &self.neighbours[word][side] {
                counts[self.class_of[other]] += count;
            }
            Vec::from_iter(counts.into_iter().enumerate().filter(|it| it.1 > 0))
        });
        let old = self.class_of[word];
        self.count(word, old, &beside, |sum, count| sum - count);
        let mut best = (old, self.gain(word, old, &beside) + 1e-9);
        for class in 0..self.classes {
            let gain = self.gain(word, class, &beside);
            if gain > best.1 {
                best = (class, gain);
            }
        }
        self.count(word, best.0, &beside, |sum, count| sum + count);
        self.class_of[word] = best.0;
        best.0 != old
    }

    fn count(
        &mut self,
        word: usize,
        class: usize,
        [after, before]: &[Vec<(usize, usize)>; 2],
        change: fn(usize, usize) -> usize,
    ) {
        let [occurrences, repeats] = self.counts[word];
        let after = after.iter().map(|&(other, count)| (class, other, count));
        let before = before.iter().map(|&(other, count)| (other, class, count));
        for (first, next, count) in after.chain(before).chain([(class, class, repeats)]) {
            let cell = self.cell(first, next);
            self.bigrams[cell] = change(self.bigrams[cell], count);
        }
        self.sizes[class] = change(self.sizes[class], occurrences);
    }

    /// What the log-likelihood gains if a word that is in no class joins this one.
    fn gain(&self, word: usize, class: usize, beside: &[Vec<(usize, usize)>; 2]) -> f64 {
        let growth = |sum: usize, count: usize| self.entropy[sum + count] - self.entropy[sum];
        let [occurrences, mut within] = self.counts[word];
        let mut gain = -2.0 * growth(self.sizes[class], occurrences);
        for (side, others) in beside.iter().enumerate() {
            for &(other, count) in others {
                match side {
                    _ if other == class => within += count,
                    0 => gain += growth(self.bigrams[self.cell(class, other)], count),
                    _ => gain += growth(self.bigrams[self.cell(other, class)], count),
                }
            }
        }
        gain + growth(self.bigrams[self.cell(class, class)], within)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_that_stand_in_the_same_places_share_a_class() {
        // Three articles, three nouns and three verbs, which all start in different classes.
        let text = (0..27).map(|n| vec![n % 3, 3 + n / 3 % 3, 6 + n / 9]);
        let classes = induce(&Vec::from_iter(text), 9, 3);
        let mut firsts = Vec::from_iter(classes.chunks(3).map(|part| part[0]));
        assert_eq!(
            classes,
            Vec::from_iter(firsts.iter().flat_map(|&it| [it; 3]))
        );
        firsts.sort_unstable();
        assert_eq!(firsts, [0, 1, 2]);
    }
}
