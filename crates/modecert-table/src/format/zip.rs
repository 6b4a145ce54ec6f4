//! Zip archives, which `.npz` and `.xlsx` files are, unpacked within the limit on a file's size.

use super::named::MOST_PARTS;
use crate::error::{Error, at_most};
use miniz_oxide::inflate::{DecompressError, TINFLStatus, decompress_to_vec_with_limit};
use modecert_model::limits::FILE_BYTES;
use rawzip::{CompressionMethod, ZipArchive};

pub(crate) fn is_archive(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06")
}

fn damaged() -> Error {
    Error::File(
        "the .npz, .xlsx or zip file is damaged, encrypted or cut short; save it again".into(),
    )
}

/// Why unpacking has stopped: at the limit, or at the `damage`.
pub(crate) fn unpacking_fault(error: &DecompressError, damage: Error) -> Error {
    if error.status == TINFLStatus::HasMoreOutput {
        too_large()
    } else {
        damage
    }
}

fn too_large() -> Error {
    Error::File(format!(
        "the file unpacks to more than the limit of {} MiB; save the one matrix by itself",
        FILE_BYTES >> 20
    ))
}

struct Member {
    name: String,
    method: CompressionMethod,
    checksum: u32,
    place: std::ops::Range<usize>,
}

pub(crate) struct Archive<'a> {
    bytes: &'a [u8],
    members: Vec<Member>,
    /// The bytes that may still be unpacked. Members share it, since they can overlap.
    allowance: usize,
}

impl<'a> Archive<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self, Error> {
        let archive = ZipArchive::from_slice(bytes).map_err(|_| damaged())?;
        let (mut entries, mut members) = (archive.entries(), Vec::new());
        while let Some(entry) = entries.next_entry().map_err(|_| damaged())? {
            let local = archive
                .get_entry(entry.wayfinder())
                .map_err(|_| damaged())?;
            let (start, end) = local.compressed_data_range();
            members.push(Member {
                name: String::from_utf8_lossy(entry.file_path().as_ref()).into(),
                method: entry.compression_method(),
                checksum: entry.crc32(),
                place: start as usize..end as usize,
            });
            at_most("the members of an archive", members.len(), MOST_PARTS)?;
        }
        // A member that has gone missing could leave another as the only one.
        if members.len() as u64 != archive.entries_hint() {
            return Err(damaged());
        }
        Ok(Self {
            bytes,
            members,
            allowance: FILE_BYTES,
        })
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.members.iter().map(|member| &*member.name)
    }

    pub fn has(&self, name: &str) -> bool {
        self.names().any(|other| other == name)
    }

    fn find(&self, name: &str) -> Option<(&Member, &'a [u8])> {
        let member = self.members.iter().find(|member| member.name == name)?;
        Some((member, self.bytes.get(member.place.clone())?))
    }

    /// Up to `length` bytes from the start of a member, unchecked.
    pub fn head(&self, name: &str, length: usize) -> Option<Vec<u8>> {
        let (member, packed) = self.find(name)?;
        let packed = &packed[..packed.len().min(length)];
        Some(if member.method == CompressionMethod::STORE {
            packed.into()
        } else {
            decompress_to_vec_with_limit(packed, length).unwrap_or_else(|error| error.output)
        })
    }

    pub fn unpack(&mut self, name: &str) -> Result<Vec<u8>, Error> {
        let (member, packed) = self.find(name).ok_or_else(damaged)?;
        let bytes = if member.method == CompressionMethod::STORE {
            packed.into()
        } else if member.method == CompressionMethod::DEFLATE {
            decompress_to_vec_with_limit(packed, self.allowance)
                .map_err(|error| unpacking_fault(&error, damaged()))?
        } else {
            return Err(damaged());
        };
        if rawzip::crc32(&bytes) != member.checksum {
            return Err(damaged());
        }
        let spent = bytes.len().max(packed.len());
        self.allowance = self.allowance.checked_sub(spent).ok_or_else(too_large)?;
        Ok(bytes)
    }
}
