using System.IO.Compression;

namespace PureEcon;

/// <summary>Goes through a temporary file, because readers and writers move back and forth in theirs.</summary>
internal static class Gzip
{
    private static ReadOnlySpan<byte> EndMark => "the end of the packed data"u8;

    public static bool IsNamed(string path) => path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);

    public static bool IsPacked(Stream stream)
    {
        var packed = stream.ReadByte() == 0x1F && stream.ReadByte() == 0x8B;
        stream.Position = 0;
        return packed;
    }

    public static Fin<T> Read<T>(Stream packed, Func<Stream, Fin<T>> read)
    {
        using var unpacked = Scratch();
        try
        {
            Unpack(packed, unpacked);
        }
        catch (InvalidDataException)
        {
            throw new DataFile.Fault("the gzip file is truncated or corrupt", "Get a fresh copy of the file.");
        }
        unpacked.Position = 0;
        return read(unpacked);
    }

    public static void Write(Stream packed, Action<Stream> write)
    {
        using var plain = Scratch();
        write(plain);
        plain.Position = 0;
        using var member = new GZipStream(packed, CompressionLevel.Optimal, leaveOpen: true);
        plain.CopyTo(member);
    }

    /// <summary>GZipStream ends quietly where a file is cut short. A member added to the end comes out only if it is not.</summary>
    private static void Unpack(Stream packed, Stream unpacked)
    {
        using var marked = Scratch();
        packed.CopyTo(marked);
        using (var member = new GZipStream(marked, CompressionLevel.Fastest, leaveOpen: true))
            member.Write(EndMark);
        marked.Position = 0;
        using var source = new GZipStream(marked, CompressionMode.Decompress);
        var buffer = new byte[1 << 16];
        while (source.Read(buffer) is > 0 and var count)
        {
            FileLimits.Require(unpacked.Position + count, FileLimits.UnpackedBytes, "bytes when unpacked");
            unpacked.Write(buffer, 0, count);
        }
        var length = unpacked.Position = Math.Max(0, unpacked.Position - EndMark.Length);
        if (!EndMark.SequenceEqual(buffer.AsSpan(0, unpacked.ReadAtLeast(buffer, EndMark.Length, false))))
            throw new InvalidDataException();
        unpacked.SetLength(length);
    }

    private static FileStream Scratch() =>
        new(
            Path.GetTempFileName(),
            FileMode.Open,
            FileAccess.ReadWrite,
            FileShare.None,
            1 << 16,
            FileOptions.DeleteOnClose
        );
}
