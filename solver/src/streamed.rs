//! Long arrays that are read from end to end, again and again.
//!
//! With pages of 4 kB a processor stops prefetching, and looks up an address, every 512 numbers. On
//! huge pages it streams up to a third faster. Many Linux systems give those only when asked. All
//! but the shortest arrays also begin on a cache line, since a load across two counts twice.

use memmap2::MmapMut;
use pulp::bytemuck::{Pod, cast_slice, cast_slice_mut};
use std::fmt;
use std::ops::{Deref, DerefMut};

/// In bytes.
const CACHE_LINE: usize = 64;
const HUGE_PAGE: usize = 2 << 20;
/// A shorter array would waste too much of its last page.
const MAPPED_FROM: usize = 2 * HUGE_PAGE;

/// Numbers that grow at the end, as in a `Vec`.
pub struct Streamed<T>(Store<T>);

enum Store<T> {
    /// The numbers begin at `first`.
    Heap {
        room: Vec<T>,
        first: usize,
    },
    Mapped {
        pages: MmapMut,
        len: usize,
    },
}

/// Room for so many bytes. `None` if the heap serves as well.
fn huge_pages(bytes: usize) -> Option<MmapMut> {
    if bytes < MAPPED_FROM || cfg!(not(target_os = "linux")) {
        return None;
    }
    let pages = MmapMut::map_anon(bytes.next_multiple_of(HUGE_PAGE)).ok()?;
    // If the system declines, small pages hold the same numbers.
    #[cfg(target_os = "linux")]
    let _ = pages.advise(memmap2::Advice::HugePage);
    Some(pages)
}

fn on_the_heap<T: Pod>(capacity: usize) -> Store<T> {
    let spare = (CACHE_LINE / size_of::<T>()).min(capacity / 16);
    let mut room: Vec<T> = Vec::with_capacity(capacity + spare);
    let first = room.as_ptr().align_offset(CACHE_LINE).min(spare);
    room.resize(first, T::zeroed());
    Store::Heap { room, first }
}

impl<T: Pod> Streamed<T> {
    /// So many zeros.
    pub fn zeros(len: usize) -> Self {
        let mut zeros = Self::with_capacity(len);
        zeros.resize(len);
        zeros
    }

    /// Empty, with room for so many numbers.
    pub fn with_capacity(capacity: usize) -> Self {
        Self(match huge_pages(capacity * size_of::<T>()) {
            Some(pages) => Store::Mapped { pages, len: 0 },
            None => on_the_heap(capacity),
        })
    }

    fn capacity(&self) -> usize {
        match &self.0 {
            Store::Heap { room, first } => room.capacity() - first,
            Store::Mapped { pages, .. } => pages.len() / size_of::<T>(),
        }
    }

    /// Cuts the end off, or adds zeros to it.
    pub fn resize(&mut self, new_len: usize) {
        let old_len = self.len();
        if new_len > self.capacity() {
            let mut larger = Self::with_capacity(new_len.max(2 * old_len));
            larger.extend_from_slice(self);
            *self = larger;
        }
        match &mut self.0 {
            Store::Heap { room, first } => room.resize(*first + new_len, T::zeroed()),
            Store::Mapped { len, .. } => {
                *len = new_len;
                self[old_len.min(new_len)..].fill(T::zeroed());
            }
        }
    }

    /// Adds these to the end.
    pub fn extend_from_slice(&mut self, numbers: &[T]) {
        let old_len = self.len();
        self.resize(old_len + numbers.len());
        self[old_len..].copy_from_slice(numbers);
    }
}

impl<T: Pod> Deref for Streamed<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        match &self.0 {
            Store::Heap { room, first } => &room[*first..],
            Store::Mapped { pages, len } => &cast_slice(pages)[..*len],
        }
    }
}

impl<T: Pod> DerefMut for Streamed<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        match &mut self.0 {
            Store::Heap { room, first } => &mut room[*first..],
            Store::Mapped { pages, len } => &mut cast_slice_mut(pages)[..*len],
        }
    }
}

impl<T> Default for Streamed<T> {
    fn default() -> Self {
        Self(Store::Heap {
            room: Vec::new(),
            first: 0,
        })
    }
}

impl<T: Pod> From<&[T]> for Streamed<T> {
    fn from(numbers: &[T]) -> Self {
        let mut copy = Self::with_capacity(numbers.len());
        copy.extend_from_slice(numbers);
        copy
    }
}

impl<T: Pod> FromIterator<T> for Streamed<T> {
    fn from_iter<I: IntoIterator<Item = T>>(numbers: I) -> Self {
        Vec::from_iter(numbers)[..].into()
    }
}

impl<T: Pod> Clone for Streamed<T> {
    fn clone(&self) -> Self {
        self[..].into()
    }
}

impl<T: Pod + fmt::Debug> fmt::Debug for Streamed<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        (**self).fmt(formatter)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_holds_what_a_vec_would_on_the_heap_and_beyond() {
        let mut streamed = Streamed::default();
        let mut plain = Vec::new();
        for turn in 0..12_u64 {
            let added: Vec<u64> = (0..500 << turn).map(|k| k * 13 + turn).collect();
            streamed.extend_from_slice(&added);
            plain.extend_from_slice(&added);
            for len in [plain.len() - 7, plain.len() + 3] {
                streamed.resize(len);
                plain.resize(len, 0);
            }
            assert!(*streamed == *plain && *streamed.clone() == *plain, "{turn}");
        }
        let is_mapped = matches!(streamed.0, Store::Mapped { .. });
        assert_eq!(is_mapped, cfg!(target_os = "linux"));
    }
}
