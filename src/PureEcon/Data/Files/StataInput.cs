using System.Buffers.Binary;
using System.Text;

namespace PureEcon;

/// <summary>
/// Reads the fields of a Stata file. Every size that the file declares is checked before it is allocated.
/// </summary>
internal sealed class StataInput(Stream stream)
{
    public bool BigEndian { get; set; }

    public long Remaining { get; private set; } = stream.Length;

    /// <summary>The part of the file being read, for error messages.</summary>
    public string Section { get; set; } = "header";

    public DataFile.Fault Corrupt(string problem) =>
        new(
            $"the Stata file is truncated or corrupt: {problem} in its {Section}",
            "Get a fresh copy of the file, or save it again."
        );

    public void Require(long count, long bytesEach = 1)
    {
        if (count < 0 || (bytesEach > 0 && count > Remaining / bytesEach))
            throw Corrupt("it ends too soon");
    }

    public void Fill(Span<byte> buffer)
    {
        Require(buffer.Length);
        stream.ReadExactly(buffer);
        Remaining -= buffer.Length;
    }

    public byte[] Bytes(long count)
    {
        Require(count);
        var bytes = new byte[count <= Array.MaxLength ? count : throw Corrupt("a field is impossibly long")];
        Fill(bytes);
        return bytes;
    }

    public long Unsigned(int width) => Unsigned(Bytes(width));

    public long Unsigned(ReadOnlySpan<byte> bytes)
    {
        var value = 0L;
        for (var i = 0; i < bytes.Length; i++)
            value = value << 8 | bytes[BigEndian ? i : bytes.Length - 1 - i];
        return value;
    }

    public int Int32(ReadOnlySpan<byte> bytes) =>
        BigEndian ? BinaryPrimitives.ReadInt32BigEndian(bytes) : BinaryPrimitives.ReadInt32LittleEndian(bytes);

    public string Text(long width) => Text(Bytes(width));

    /// <summary>Text that ends at a zero byte, or fills its field.</summary>
    public static string Text(ReadOnlySpan<byte> bytes) =>
        DataFile.Decode(bytes.IndexOf((byte)0) is >= 0 and var end ? bytes[..end] : bytes);

    /// <summary>Consumes a tag if it comes next.</summary>
    public bool Take(string tag)
    {
        if (Remaining < tag.Length)
            return false;
        if (Ascii.Equals(Bytes(tag.Length), tag))
            return true;
        stream.Position -= tag.Length;
        Remaining += tag.Length;
        return false;
    }

    /// <summary>Whether nothing is left but, at most, the line end that some tools add to every file.</summary>
    public bool AtEnd() => Remaining == 0 || (Remaining == 1 && Take("\n")) || (Remaining == 2 && Take("\r\n"));

    public void Expect(string tag)
    {
        Require(tag.Length);
        if (!Take(tag))
            throw Corrupt($"the mark {tag} is absent");
    }
}
