namespace XciMount.Formats.Ncz.Solid;

/// <summary>A decoder's state in the temporary file, followed by the bytes that it had made last.</summary>
/// <param name="Position">Of the next byte that the decoder will make.</param>
/// <param name="SavedBytes">The window, and at least all that lies before the position in its chunk.</param>
internal sealed record RestartPoint(long Position, int SavedBytes, DecoderMark Mark, long FileOffset);
