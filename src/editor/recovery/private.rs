//! The state folder holds the text of private files, so only its owner may read it.

use std::fs::{self, File};
use std::io;
#[cfg(unix)]
use std::os::unix::fs::{DirBuilderExt, OpenOptionsExt, PermissionsExt};
use std::path::Path;

/// Makes the folder that `file` is to be in.
pub fn make_folder_for(file: &Path) -> io::Result<()> {
    let mut builder = fs::DirBuilder::new();
    #[cfg(unix)]
    builder.mode(0o700);
    builder.recursive(true).create(file.parent().unwrap_or(file))
}

/// Opens a file for writing, and makes it if need be. What it holds stays.
pub fn open(file: &Path) -> io::Result<File> {
    let mut options = File::options();
    #[cfg(unix)]
    options.mode(0o600);
    options.write(true).create(true).truncate(false).open(file)
}

/// Takes away what an earlier lamenv let others do. A folder that isn't the user's stays as it is.
pub fn mend(folder: &Path) {
    #[cfg(unix)]
    {
        let restrict = |path: &Path, metadata: fs::Metadata, allowed: u32| {
            let mode = metadata.permissions().mode() & 0o777;
            if mode & !allowed != 0 {
                let _ = fs::set_permissions(path, fs::Permissions::from_mode(mode & allowed));
            }
        };
        let Some(metadata) = folder.metadata().ok().filter(fs::Metadata::is_dir) else { return };
        restrict(folder, metadata, 0o700);
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            if let Some(metadata) = entry.metadata().ok().filter(fs::Metadata::is_file) {
                restrict(&entry.path(), metadata, 0o600);
            }
        }
    }
}
