using GpuHemo.IO.Documents;
using GpuHemo.IO.Schema;
using GpuHemo.Model;

namespace GpuHemo.IO.Cases;

/// <summary>Makes the model's records from checked entries, key by key.</summary>
/// <param name="reading">Receives the errors.</param>
/// <param name="duration">That of the case, which decides how a table of a signal is taken.</param>
internal sealed class RecordReader(Reading reading, double? duration)
{
    private readonly Findings findings = reading.Findings;

    /// <param name="entry">Its keys.</param>
    /// <param name="path">Its name in messages.</param>
    /// <param name="length">That of the vessel along which its tables run.</param>
    /// <param name="known">Gives a key's value where the caller has read it, and null for the others.</param>
    public T Read<T>(DocumentValue entry, string path, double? length = null, Func<Key, object?>? known = null) =>
        (T)Read(typeof(T), entry, path, length, known);

    /// <summary>Reads an entry as the one of some kinds of record whose key it has.</summary>
    public T ReadKind<T>(Type[] kinds, DocumentValue entry, string path) =>
        (T)Read(kinds.First(kind => entry[RecordSchema.Selector(kind)] is not null), entry, path, null, null);

    private object Read(Type record, DocumentValue entry, string path, double? length, Func<Key, object?>? known) =>
        Key.Construct(record, key => known?.Invoke(key) is { } read ? (true, read)
            : (key.Section is null ? entry : entry[key.Section])?[key.Name] is { } value ? (true, Convert(key, value, path, length))
            : (false, null));

    private object? Convert(Key key, DocumentValue value, string path, double? length)
    {
        if (value.Text is not null && value.Text == key.Declared.Word)
        {
            return key.Kind == KeyKind.Profile ? (object)AxialProfile.AdanThickness
                : key.Kind == KeyKind.Part ? Activator.CreateInstance(key.Type)
                : double.IsNaN(key.Declared.WordValue) ? null
                : key.Declared.WordValue;
        }
        return key.Kind switch
        {
            KeyKind.Number => value.Number,
            KeyKind.Count => (int)value.Number!.Value,
            KeyKind.Flag => value.Number == 1,
            KeyKind.Choice => Enum.Parse(key.Type, value.Text!.Replace("-", "", StringComparison.Ordinal), ignoreCase: true),
            KeyKind.Text => value.Text,
            KeyKind.Numbers => value.Items!.Select(item => item.Number!.Value).ToArray(),
            KeyKind.Profile => ReadProfile(value, path, length),
            KeyKind.Signal => value.Number is { } constant ? new Constant(constant)
            : value.Series is not null ? new WaveformTable(value, path, duration, reading).Read()
            : ReadKind<Waveform>(Waveform.Forms, value, path),
            KeyKind.Part => Read(key.Type, value, path, length, null),
            KeyKind.Parts => ReadParts(key.Type, value.Items!, path),
            _ => throw new ArgumentOutOfRangeException(nameof(key)),
        };
    }

    private Array ReadParts(Type record, List<DocumentValue> entries, string path)
    {
        var parts = Array.CreateInstance(record, entries.Count);
        for (int i = 0; i < entries.Count; i++)
            parts.SetValue(Read(record, entries[i], path, null, null), i);
        return parts;
    }

    private AxialProfile ReadProfile(DocumentValue node, string key, double? length)
    {
        if (node.Series is not { } series)
            return node.Items is [var start, var end]
                ? new AxialProfile(start.Number!.Value, end.Number!.Value)
                : (AxialProfile)node.Number!.Value;
        double[] x = series.X;
        int backwards = series.FirstStepBack();
        if (length is null)
            findings.Error(node.Place, key, "a tree's vessels differ in length, so they cannot share a table. Give one value.");
        else if (backwards > 0)
            findings.Error(
                series.Places[backwards],
                key,
                "this position is before the one above. Sort the rows; repeat a position for a jump."
            );
        else if (x.Length < 2 || Math.Abs(x[0]) > 1e-3 * length || Math.Abs(x[^1] - length.Value) > 1e-3 * length)
            findings.Error(
                node.Place,
                key,
                $"the table must run from position 0 to the vessel's length, {length:G6} m. Check its first and last rows, and their unit."
            );
        else
        {
            (int first, int last) = (Array.LastIndexOf(x, x[0]), Array.IndexOf(x, x[^1]));
            if (series.Y[first] != series.Y[0] || series.Y[last] != series.Y[^1])
                findings.Warn(
                    node.Place,
                    $"{key}: a jump at the very end of a vessel has no length, and is left out. Move it inside, or into the next vessel."
                );
            return AxialProfile.Table(
                [.. x[first..(last + 1)].Select(position => (position - x[0]) / (x[^1] - x[0]))],
                series.Y[first..(last + 1)]
            );
        }
        return 1;
    }
}
