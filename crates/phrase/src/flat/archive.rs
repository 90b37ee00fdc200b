//! The binary form of models: a header, little-endian arrays each after its length, and a CRC-32.
//!
//! In version 2 an array is in blocks, each deflated after its compressed length. A block has the
//! first byte of every item, then the second, and so on, which puts like bytes together.

use std::fs::File;
use std::io::{self, BufReader, Read, Write};
use std::path::{Path, PathBuf};

use bytemuck::Pod;
use flate2::read::DeflateDecoder;
use flate2::write::DeflateEncoder;
use flate2::{Compression, CrcReader, CrcWriter};
use postedit_corpus::{Fault, Output};
use rayon::prelude::*;

use crate::{Error, Result};

const PLAIN: u32 = 1;
const DEFLATED: u32 = 2;
/// The items of a block.
const BLOCK: usize = 1 << 16;
/// Read as a number, so that a big-endian machine refuses the file instead of misreading it.
const MAGIC: u32 = u32::from_le_bytes(*b"PEPB");
/// Starts a file that trades exactness and loading time for size.
const PACKED: u32 = u32::from_le_bytes(*b"PEPP");

/// Something that is written and read as arrays.
pub(crate) trait Stored: Sized {
    fn store(&self, archive: &mut ArchiveWriter) -> io::Result<()>;
    fn restore(archive: &mut ArchiveReader) -> Result<Self>;
}

pub(crate) struct ArchiveWriter {
    output: CrcWriter<Output>,
    is_deflated: bool,
}

impl ArchiveWriter {
    /// Writes a file, whole or not at all, and returns its checksum.
    pub(crate) fn save(
        path: &Path,
        contents: impl FnOnce(&mut Self) -> io::Result<()>,
    ) -> Result<u32> {
        Self::save_as([MAGIC, PLAIN], path, contents)
    }

    /// Smaller, and slower to read.
    pub(crate) fn save_deflated(
        path: &Path,
        contents: impl FnOnce(&mut Self) -> io::Result<()>,
    ) -> Result<u32> {
        Self::save_as([MAGIC, DEFLATED], path, contents)
    }

    pub(crate) fn save_packed(
        path: &Path,
        contents: impl FnOnce(&mut Self) -> io::Result<()>,
    ) -> Result<u32> {
        Self::save_as([PACKED, PLAIN], path, contents)
    }

    fn save_as(
        [magic, version]: [u32; 2],
        path: &Path,
        contents: impl FnOnce(&mut Self) -> io::Result<()>,
    ) -> Result<u32> {
        let mut archive = Self {
            output: CrcWriter::new(Output::create(path)?),
            is_deflated: version == DEFLATED,
        };
        let write = || {
            archive.number(magic)?;
            archive.number(version)?;
            contents(&mut archive)?;
            let checksum = archive.output.crc().sum();
            archive.number(checksum).map(|()| checksum)
        };
        let checksum = write().map_err(|cause| archive.output.get_ref().error(cause))?;
        archive.output.into_inner().finish()?;
        Ok(checksum)
    }

    pub(crate) fn number(&mut self, number: u32) -> io::Result<()> {
        self.output.write_all(&number.to_ne_bytes())
    }

    pub(crate) fn array<T: Pod>(&mut self, items: &[T]) -> io::Result<()> {
        self.number(
            items
                .len()
                .try_into()
                .map_err(|_| io::ErrorKind::FileTooLarge)?,
        )?;
        let (bytes, size) = (bytemuck::cast_slice::<T, u8>(items), size_of::<T>());
        if !self.is_deflated {
            return self.output.write_all(bytes);
        }
        let deflate = |block: &[u8]| {
            let planes = (0..size).flat_map(|byte| block.iter().skip(byte).step_by(size));
            let mut encoder = DeflateEncoder::new(Vec::new(), Compression::new(2));
            encoder.write_all(&Vec::from_iter(planes.copied()))?;
            encoder.finish()
        };
        let blocks: Vec<_> = bytes
            .par_chunks(BLOCK * size)
            .map(deflate)
            .collect::<io::Result<_>>()?;
        blocks.iter().try_for_each(|block| {
            self.number(block.len() as u32)?;
            self.output.write_all(block)
        })
    }
}

pub(crate) struct ArchiveReader {
    input: CrcReader<BufReader<File>>,
    path: PathBuf,
    remaining: u64,
    pub(crate) is_packed: bool,
    is_deflated: bool,
}

impl ArchiveReader {
    /// Reads a whole file, and returns its contents and its checksum.
    pub(crate) fn open<T>(
        path: &Path,
        contents: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<(T, u32)> {
        let file = File::open(path).map_err(|cause| unreadable(path, cause))?;
        let remaining = file
            .metadata()
            .map_err(|cause| unreadable(path, cause))?
            .len();
        let mut archive = Self {
            input: CrcReader::new(BufReader::new(file)),
            path: path.to_owned(),
            remaining,
            is_packed: false,
            is_deflated: false,
        };
        let (magic, version) = (archive.number()?, archive.number()?);
        archive.is_packed = magic == PACKED;
        archive.require(magic == MAGIC || archive.is_packed)?;
        postedit_core::check::format(version, DEFLATED).map_err(|fault| fault.in_file(path))?;
        archive.is_deflated = version == DEFLATED;
        let contents = contents(&mut archive)?;
        let (checksum, stored) = (archive.input.crc().sum(), archive.number()?);
        archive.require(checksum == stored && archive.remaining == 0)?;
        Ok((contents, checksum))
    }

    pub(crate) fn require(&self, sound: bool) -> Result<()> {
        if sound {
            return Ok(());
        }
        let fault = Fault::new(
            "the model is damaged, cut short or of another kind",
            "copy it again, or train it again",
        );
        Err(fault.in_file(&self.path).into())
    }

    pub(crate) fn number(&mut self) -> Result<u32> {
        Ok(self.items(1)?[0])
    }

    pub(crate) fn array<T: Pod>(&mut self) -> Result<Vec<T>> {
        let len = self.number()?;
        if !self.is_deflated {
            return self.items(len);
        }
        let (len, size) = (len as usize, size_of::<T>());
        let blocks =
            (0..len.div_ceil(BLOCK)).map(|_| self.number().and_then(|it| self.items::<u8>(it)));
        let blocks = blocks.collect::<Result<Vec<_>>>()?;
        // No more than deflate's best ratio, so that a damaged length cannot ask for all memory.
        self.require(len * size <= 1032 * blocks.iter().map(Vec::len).sum::<usize>())?;
        let mut items = vec![T::zeroed(); len];
        let inflate = |(items, block): (&mut [u8], &Vec<u8>)| {
            let mut planes = vec![0; items.len()];
            DeflateDecoder::new(&block[..]).read_exact(&mut planes)?;
            for (byte, plane) in planes.chunks(items.len() / size).enumerate() {
                for (item, &value) in items.chunks_exact_mut(size).zip(plane) {
                    item[byte] = value;
                }
            }
            io::Result::Ok(())
        };
        let bytes = bytemuck::cast_slice_mut::<T, u8>(&mut items);
        self.require(
            bytes
                .par_chunks_mut(BLOCK * size)
                .zip(&blocks)
                .try_for_each(inflate)
                .is_ok(),
        )?;
        Ok(items)
    }

    fn items<T: Pod>(&mut self, len: u32) -> Result<Vec<T>> {
        // Checked first, so that a damaged length cannot ask for all memory.
        let bytes = u64::from(len) * size_of::<T>() as u64;
        self.require(bytes <= self.remaining)?;
        self.remaining -= bytes;
        let mut items = vec![T::zeroed(); len as usize];
        let read = self.input.read_exact(bytemuck::cast_slice_mut(&mut items));
        read.map_err(|cause| unreadable(&self.path, cause))?;
        Ok(items)
    }
}

fn unreadable(path: &Path, cause: io::Error) -> Error {
    postedit_corpus::Error::Read {
        path: path.to_owned(),
        cause,
    }
    .into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn deflated_arrays_come_back_whole_and_no_damage_goes_unnoticed() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("models.bin");
        let open = || ArchiveReader::open(&path, ArchiveReader::array::<[u32; 3]>).map(|it| it.0);
        for len in [0, BLOCK, 2 * BLOCK + 1, 5] {
            let items = Vec::from_iter((0..len as u32).map(|it| [it, it % 7, u32::MAX]));
            ArchiveWriter::save_deflated(&path, |archive| archive.array(&items)).unwrap();
            assert_eq!(open().unwrap(), items);
            assert!(path.metadata().unwrap().len() < 100 + len as u64);
        }
        let sound = std::fs::read(&path).unwrap();
        for at in 0..sound.len() {
            let mut bytes = sound.clone();
            bytes[at] ^= 0x41;
            std::fs::write(&path, bytes).unwrap();
            assert!(open().is_err());
        }
    }
}
