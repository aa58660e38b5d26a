//! Paths, and replacing a file so that it is never half written.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use crate::syntax::encoding;

/// A path as it is typed, where `~` is the home folder.
pub fn user_path(typed: &str) -> PathBuf {
    match (Path::new(typed).strip_prefix("~"), etcetera::home_dir()) {
        (Ok(rest), Ok(home)) => home.join(rest),
        _ => PathBuf::from(typed),
    }
}

/// The file that a path means in the end, even if that is yet to be made.
pub fn resolve(path: &Path) -> PathBuf {
    const MOST_LINKS: usize = 40;
    let follow = |path: &PathBuf| Some(path.parent()?.join(fs::read_link(path).ok()?));
    let start = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let target =
        std::iter::successors(Some(start), follow).take(MOST_LINKS).last().unwrap_or(path.to_owned());
    let canonical = || Some(target.parent()?.canonicalize().ok()?.join(target.file_name()?));
    canonical().unwrap_or(target)
}

/// Whether the user may write this file, which exists, and hasn't marked it read-only.
pub fn is_writable(path: &Path) -> bool {
    #[cfg(unix)]
    if rustix::fs::access(path, rustix::fs::Access::WRITE_OK).is_err() {
        return false;
    }
    path.metadata().is_ok_and(|metadata| !metadata.permissions().readonly())
}

/// Replaces a file's bytes, and returns when they are on the disk.
pub fn write_safely(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let target = resolve(path);
    let old = match fs::metadata(&target) {
        Ok(old) if !old.is_file() => return Err(io::Error::other("it is not a regular file")),
        Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
        old => old.ok(),
    };
    match replace(&target, old.as_ref(), bytes) {
        Err(error) if error.kind() != ErrorKind::PermissionDenied => Err(error),
        Err(_) if is_writable(&target) => write_in_place(&target, bytes),
        Err(_) if old.is_some() => Err(io::Error::other("you may write neither it nor its folder")),
        Err(_) => Err(io::Error::other("you may not write in its folder")),
        Ok(()) => sync_folder_of(&target),
    }
}

/// Writes a new file beside the old one, and then puts it in its place.
fn replace(target: &Path, old: Option<&Metadata>, bytes: &[u8]) -> io::Result<()> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(".lamenv-");
    #[cfg(unix)]
    if old.is_none() {
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    }
    // tempfile's own errors name the temporary file, which means nothing to a user.
    let mut new =
        builder.tempfile_in(target.parent().unwrap_or(Path::new("."))).map_err(|error| error.kind())?;
    if let Some(old) = old {
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Only root may give a file away, so a colleague's file that we may write is written in place.
            if fchown(new.as_file(), Some(old.uid()), None).is_err() && is_writable(target) {
                return Err(ErrorKind::PermissionDenied.into());
            }
            let _ = fchown(new.as_file(), None, Some(old.gid()));
        }
        new.as_file().set_permissions(old.permissions())?;
    }
    new.as_file_mut().write_all(bytes)?;
    new.as_file().sync_all()?;
    new.persist(target)?;
    Ok(())
}

/// The part that makes the file longer is written first, so that a full disk leaves the old text whole.
fn write_in_place(target: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut file = File::options().write(true).open(target)?;
    let old_length = file.seek(SeekFrom::End(0))?;
    let (start, growth) = bytes.split_at(bytes.len().min(old_length as usize));
    file.write_all(growth).and_then(|()| file.sync_all()).inspect_err(|_| _ = file.set_len(old_length))?;
    file.rewind()?;
    file.write_all(start)?;
    file.set_len(bytes.len() as u64)?;
    file.sync_all()
}

/// A rename survives a crash only once its folder is on the disk.
pub fn sync_folder_of(file: &Path) -> io::Result<()> {
    // Not every folder that can be written can be opened, and not every file system syncs one.
    let Some(Ok(folder)) = file.parent().map(File::open) else { return Ok(()) };
    match folder.sync_all() {
        Err(error) if matches!(error.kind(), ErrorKind::InvalidInput | ErrorKind::Unsupported) => Ok(()),
        result => result,
    }
}

pub fn why_unwritten(error: &io::Error) -> String {
    if error.kind() == ErrorKind::NotFound {
        "its folder doesn't exist".to_owned()
    } else {
        encoding::reason(error)
    }
}
