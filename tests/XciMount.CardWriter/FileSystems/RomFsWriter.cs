using System.Numerics;

namespace XciMount.CardWriter;

public static class RomFsWriter
{
    private const int DataOffset = 0x200;
    private const int FolderEntrySize = 0x18;
    private const int FileEntrySize = 0x20;
    private const int EndOfChain = -1;

    /// <summary>A bare RomFS image. A bucket count of 1 puts all names in one chain.</summary>
    public static byte[] Write(FileSet files, int? bucketCount = null) => Build(files, bucketCount).Data.ToArray();

    internal static FileSystemImage Build(FileSet root, int? bucketCount)
    {
        List<Folder> folders = Number(root, out int folderTableSize, out int fileTableSize);
        var folderTable = new Table(folderTableSize, FolderEntrySize, bucketCount ?? (folders.Count | 1));
        var fileTable = new Table(fileTableSize, FileEntrySize, bucketCount ?? (folders.Sum(folder => folder.Content.Files.Count) | 1));
        byte[] header = new byte[DataOffset];
        var image = new Layout();
        image.Add(header);
        Dictionary<StoredFile, long> offsets = [];
        int nextFile = 0;
        foreach (Folder folder in folders)
        {
            List<StoredFile> files = folder.Content.Files;
            folderTable.Add(folder.Offset, folder.Parent, folder.Sibling, folder.Name);
            folderTable.Entries.Put32(folder.Offset + 8, folder.FirstChild);
            folderTable.Entries.Put32(folder.Offset + 12, files.Count > 0 ? nextFile : EndOfChain);
            for (int i = 0; i < files.Count; i++)
            {
                int entry = nextFile;
                nextFile += SizeOf(FileEntrySize, files[i].Name);
                long offset = offsets[files[i]] = image.Add(files[i].Content, 16);
                fileTable.Add(entry, folder.Offset, i + 1 < files.Count ? nextFile : EndOfChain, files[i].Name);
                fileTable.Entries.Put64(entry + 8, offset - DataOffset);
                fileTable.Entries.Put64(entry + 16, files[i].Content.Length);
            }
        }

        var fileData = new Extent(DataOffset, image.Length - DataOffset);
        byte[][] tables = [folderTable.Buckets, folderTable.Entries, fileTable.Buckets, fileTable.Entries];
        header.Put64(0, 0x50);
        for (int i = 0; i < tables.Length; i++)
        {
            header.Put64(8 + (16 * i), image.Add(tables[i], 4));
            header.Put64(16 + (16 * i), tables[i].Length);
        }

        header.Put64(0x48, DataOffset);
        return new FileSystemImage(image, offsets, fileData);
    }

    // Breadth first, so that no depth can exhaust the stack.
    private static List<Folder> Number(FileSet root, out int folderTableSize, out int fileTableSize)
    {
        List<Folder> folders = [new([], root, 0, 0)];
        folderTableSize = FolderEntrySize;
        fileTableSize = 0;
        for (int i = 0; i < folders.Count; i++)
        {
            Folder parent = folders[i];
            fileTableSize += parent.Content.Files.Sum(file => SizeOf(FileEntrySize, file.Name));
            foreach (StoredFolder child in parent.Content.Folders)
            {
                if (parent.FirstChild == EndOfChain)
                {
                    parent.FirstChild = folderTableSize;
                }
                else
                {
                    folders[^1].Sibling = folderTableSize;
                }

                folders.Add(new Folder(child.Name, child.Content, folderTableSize, parent.Offset));
                folderTableSize += SizeOf(FolderEntrySize, child.Name);
            }
        }

        return folders;
    }

    private static int SizeOf(int entrySize, byte[] name) => entrySize + ((name.Length + 3) & ~3);

    private sealed record Folder(byte[] Name, FileSet Content, int Offset, int Parent)
    {
        public int Sibling { get; set; } = EndOfChain;

        public int FirstChild { get; set; } = EndOfChain;
    }

    private sealed class Table(int size, int entrySize, int bucketCount)
    {
        public byte[] Entries { get; } = new byte[size];

        public byte[] Buckets { get; } = Blob.Filled(4 * bucketCount, 0xFF).ToArray();

        public void Add(int offset, int parent, int sibling, byte[] name)
        {
            uint hash = (uint)parent ^ 123456789;
            foreach (byte letter in name)
            {
                hash = BitOperations.RotateRight(hash, 5) ^ letter;
            }

            int bucket = 4 * (int)(hash % bucketCount);
            Entries.Put32(offset, parent);
            Entries.Put32(offset + 4, sibling);
            Entries.Put(offset + entrySize - 8, Buckets.AsSpan(bucket, 4));
            Entries.Put32(offset + entrySize - 4, name.Length);
            Entries.Put(offset + entrySize, name);
            Buckets.Put32(bucket, offset);
        }
    }
}
