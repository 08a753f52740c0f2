namespace PureEcon;

/// <summary>A file cannot be written. Whatever was at its path is unchanged.</summary>
public sealed record UnwritableFile(string Path, string Problem, string Remedy)
    : AnalysisError($"Cannot write '{Path}': {Problem}.", Remedy);

/// <summary>Writes beside the target and then renames, so that a failure leaves the old file whole.</summary>
internal static class AtomicFile
{
    public static Fin<Unit> Write(string path, byte[] contents) => Write(path, stream => stream.Write(contents));

    public static Fin<Unit> Write(string path, Action<Stream> write)
    {
        if (string.IsNullOrWhiteSpace(path) || path.Contains('\0'))
            return new UnwritableFile(path, "it is not a file's name", "Check the path.");
        try
        {
            Replace(Target(path), write);
            return Unit.Default;
        }
        catch (DataFile.Fault fault)
        {
            return new UnwritableFile(path, fault.Message, fault.Remedy);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return new UnwritableFile(
                path,
                failure.Message.TrimEnd('.'),
                "Check the permissions and the free space."
            );
        }
    }

    /// <summary>A link stays a link, and the file behind it is replaced.</summary>
    private static FileInfo Target(string path)
    {
        var named = new FileInfo(path);
        var target = named.LinkTarget is null
            ? named
            : new(named.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
        var problem =
            Directory.Exists(target.FullName) ? "it is a folder"
            : target.Directory is not { Exists: true } ? "its folder does not exist"
            : target.DirectoryName == "/dev" ? "it is a device"
            : target is { Exists: true, IsReadOnly: true } ? "it is read-only"
            : null;
        return problem is null ? target : throw new DataFile.Fault(problem, "Check the path.");
    }

    private static void Replace(FileInfo target, Action<Stream> write)
    {
        var draft = Path.Combine(target.DirectoryName!, $".{Path.GetRandomFileName()}.tmp");
        try
        {
            using (
                var stream = new FileStream(draft, FileMode.CreateNew, FileAccess.Write, FileShare.None, 1 << 16)
            )
            {
                if (target.Exists && !OperatingSystem.IsWindows())
                    File.SetUnixFileMode(draft, target.UnixFileMode);
                write(stream);
                stream.Flush(flushToDisk: true);
            }
            File.Move(draft, target.FullName, overwrite: true);
        }
        finally
        {
            File.Delete(draft);
        }
    }
}
