using System.Runtime.Versioning;
using System.Security.AccessControl;
using HammingStream.Cli.Platform;
using Microsoft.Win32.SafeHandles;

namespace HammingStream.Cli.Files;

/// <summary>Gives an output its input's time, owner and permissions. At no moment can more people read it than the input.</summary>
internal static class Metadata
{
    public const UnixFileMode NoLimit = (UnixFileMode)0b111_111_111_111;

    private const UnixFileMode OwnerReadWrite = UnixFileMode.UserRead | UnixFileMode.UserWrite;
    private const UnixFileMode AllReadWrite = (UnixFileMode)0b110_110_110;
    private const int OwnerBits = 0b111_000_000;
    private const int OtherBits = 0b000_000_111;

    /// <summary>The permissions, before the umask, of a file that holds the input's data until <see cref="Copy"/> is called.</summary>
    public static UnixFileMode InitialMode(Input input) => input.RegularFile is null ? AllReadWrite : OwnerReadWrite;

    /// <summary>Creates a file that is fit to hold the input's data until <see cref="Copy"/> is called.</summary>
    public static FileStream CreateFile(string path, Input input, bool isReplacement)
    {
        if (OperatingSystem.IsWindows() && isReplacement)
        {
            return CreateWithAclOf(input.RegularFile!, path);
        }

        var options = new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.ReadWrite,
            Share = FileShare.Delete,
            BufferSize = 0,
        };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = InitialMode(input);
        }

        return new FileStream(path, options);
    }

    public static void SetTime(SafeFileHandle file, FileTime modified)
    {
        try
        {
            File.SetLastWriteTimeUtc(file, modified.ToUtc());
        }
        catch (UnauthorizedAccessException)
        {
            // Some shares let nobody set a time. An update then compares the data.
        }
    }

    /// <param name="input">Nothing is copied unless it is a regular file.</param>
    /// <param name="to">The output.</param>
    /// <param name="isReplacement">Whether the output takes the input's place, and so must have all its attributes.</param>
    /// <param name="limit">The most permissions that it may get.</param>
    public static void Copy(Input input, SafeFileHandle to, bool isReplacement, UnixFileMode limit)
    {
        if (input.RegularFile is not { SafeFileHandle: var from })
        {
            return;
        }

        try
        {
            if (!OperatingSystem.IsWindows())
            {
                CopyAccess(input, from, to, isReplacement, limit);
            }
        }
        catch (UnauthorizedAccessException)
        {
            // Some file systems, such as FAT, have no permissions to set. The data is no worse for it.
        }
    }

    /// <summary>The most permissions that an output may get from <paramref name="model"/> if it holds another input's data too.</summary>
    public static UnixFileMode LimitSetBy(Input other, Input model)
    {
        if (OperatingSystem.IsWindows() || other == model || other.RegularFile is not { SafeFileHandle: var file })
        {
            return NoLimit;
        }

        // An ACL may shut out someone whom the mode lets in.
        if (ExtendedAttributes.HasAcl(file))
        {
            return (UnixFileMode)OwnerBits;
        }

        UnixFileMode mode = File.GetUnixFileMode(file);
        bool hasSameGroup = other.Status!.Owner!.Group == model.Status?.Owner?.Group;
        return (hasSameGroup ? mode : ForAnotherGroup(mode)) | (UnixFileMode)OwnerBits;
    }

    [SupportedOSPlatform("windows")]
    private static FileStream CreateWithAclOf(FileStream model, string path)
    {
        const AccessControlSections Acl = AccessControlSections.Access;
        var security = new FileSecurity();
        security.SetSecurityDescriptorBinaryForm(model.GetAccessControl().GetSecurityDescriptorBinaryForm(), Acl);
        const FileSystemRights Rights = FileSystemRights.Read | FileSystemRights.Write;
        return new FileInfo(path).Create(FileMode.CreateNew, Rights, FileShare.Delete, bufferSize: 1, FileOptions.None, security);
    }

    // A change of owner clears some attributes, and setting one needs write permission, so the order matters.
    [UnsupportedOSPlatform("windows")]
    private static void CopyAccess(Input input, SafeFileHandle from, SafeFileHandle to, bool isReplacement, UnixFileMode limit)
    {
        FileOwner owner = input.Status!.Owner!;
        bool hasGroup = Unix.TrySetOwner(to, uint.MaxValue, owner.Group);
        bool hasUser = Unix.TrySetOwner(to, owner.User, uint.MaxValue);
        if (isReplacement && ExtendedAttributes.CopyOthers(from, to) is { } attribute)
        {
            throw CannotKeep(input, $"extended attribute {attribute}");
        }

        // An ACL's entry for the file's group must not pass to another group, and its entries know nothing of a limit.
        bool aclWouldFit = hasGroup && limit == NoLimit;
        bool hasAcl = (aclWouldFit || !ExtendedAttributes.HasAcl(from)) && ExtendedAttributes.TryCopyAcl(from, to);
        if (isReplacement && !hasAcl)
        {
            throw CannotKeep(input, "ACL");
        }

        UnixFileMode mode = File.GetUnixFileMode(from) & limit;
        if (!hasUser)
        {
            mode &= ~UnixFileMode.SetUser;
        }

        if (!hasGroup)
        {
            mode = ForAnotherGroup(mode);
        }

        File.SetUnixFileMode(to, hasAcl ? mode : mode & (UnixFileMode)OwnerBits);
    }

    /// <summary>People move between the group and the others, so each class gets only what both had.</summary>
    private static UnixFileMode ForAnotherGroup(UnixFileMode mode)
    {
        int shared = (int)mode & ((int)mode >> 3) & OtherBits;
        return (UnixFileMode)(((int)mode & OwnerBits) | (shared << 3) | shared);
    }

    private static FileException CannotKeep(Input input, string what) =>
        new(input.Name, $"Its {what} cannot be kept, so it was left alone. Repair it as its owner, or to a copy with -o.");
}
