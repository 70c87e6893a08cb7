// Serves a folder read-only at the pace of a spinning disk or of a NAS, and counts the requests. See docs/performance.md.
//   slow-drive disk|nas FOLDER MOUNTPOINT
// The extended attribute user.counts of the mount point holds the reads, seeks, bytes and opens so far, as JSON.
#define FUSE_USE_VERSION 31
#define _GNU_SOURCE
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fuse.h>
#include <limits.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#define MILLISECOND 1000000LL
#define SECOND (1000 * MILLISECOND)

// A disk's own buffer covers a jump this short.
#define NEAR (1 << 20)

#define REQUESTS_AT_ONCE 64
#define SECONDS_TO_TRUST_ATTRIBUTES 60

struct model {
    const char *name;
    int64_t round_trip; // Paid by every request, by any number at once.
    int64_t seek;       // Paid by a read that is not near the last one, while all others wait.
    int64_t bytes_per_second;
};

static const struct model models[] = {
    {.name = "disk", .seek = 8 * MILLISECOND, .bytes_per_second = 180000000},
    {.name = "nas", .round_trip = 2 * MILLISECOND, .bytes_per_second = 110000000},
};

static const struct model *model;
static char root[PATH_MAX];

static struct {
    pthread_mutex_t lock;
    int64_t busy_until;
    ino_t file;
    off_t position;
    long reads, seeks, bytes, opens;
} drive = {.lock = PTHREAD_MUTEX_INITIALIZER};

struct open_file {
    int descriptor;
    ino_t inode;
};

static int64_t clock_now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * SECOND + time.tv_nsec;
}

static void wait_for(int64_t moment) {
    struct timespec time = {.tv_sec = moment / SECOND, .tv_nsec = moment % SECOND};
    while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &time, NULL) == EINTR) {
    }
}

// Waits as for a request that moves no data, and gives the path in the real folder.
static const char *ask_about(const char *path) {
    static __thread char real[2 * PATH_MAX];
    wait_for(clock_now() + model->round_trip);
    snprintf(real, sizeof real, "%s%s", root, path);
    return real;
}

// Puts a read behind those that the drive has accepted, and says when it will be done.
static int64_t book_read(ino_t file, off_t offset, size_t size) {
    pthread_mutex_lock(&drive.lock);
    bool seeks = file != drive.file || llabs(offset - drive.position) > NEAR;
    int64_t arrival = clock_now() + model->round_trip;
    int64_t start = arrival > drive.busy_until ? arrival : drive.busy_until;
    int64_t end = start + (seeks ? model->seek : 0) + (int64_t)size * SECOND / model->bytes_per_second;
    drive.busy_until = end;
    drive.file = file;
    drive.position = offset + size;
    drive.reads += 1;
    drive.seeks += seeks;
    drive.bytes += size;
    pthread_mutex_unlock(&drive.lock);
    return end;
}

static int on_getattr(const char *path, struct stat *status, struct fuse_file_info *) {
    return stat(ask_about(path), status) == 0 ? 0 : -errno;
}

static int on_readdir(const char *path, void *listing, fuse_fill_dir_t fill, off_t, struct fuse_file_info *,
                      enum fuse_readdir_flags) {
    DIR *folder = opendir(ask_about(path));
    if (folder == NULL) {
        return -errno;
    }
    struct dirent *entry;
    while ((entry = readdir(folder)) != NULL) {
        struct stat status;
        if (fstatat(dirfd(folder), entry->d_name, &status, 0) == 0) {
            fill(listing, entry->d_name, &status, 0, FUSE_FILL_DIR_PLUS);
        }
    }
    closedir(folder);
    return 0;
}

static int on_open(const char *path, struct fuse_file_info *info) {
    int descriptor = open(ask_about(path), O_RDONLY);
    if (descriptor < 0) {
        return -errno;
    }
    struct stat status;
    fstat(descriptor, &status);
    struct open_file *file = malloc(sizeof *file);
    *file = (struct open_file){descriptor, status.st_ino};
    info->fh = (uintptr_t)file;
    info->keep_cache = true;
    __atomic_add_fetch(&drive.opens, 1, __ATOMIC_RELAXED);
    return 0;
}

static int on_read(const char *, char *buffer, size_t size, off_t offset, struct fuse_file_info *info) {
    const struct open_file *file = (void *)(uintptr_t)info->fh;
    int64_t end = book_read(file->inode, offset, size);
    ssize_t count = pread(file->descriptor, buffer, size, offset);
    int result = count < 0 ? -errno : count;
    wait_for(end);
    return result;
}

static int on_release(const char *, struct fuse_file_info *info) {
    struct open_file *file = (void *)(uintptr_t)info->fh;
    close(file->descriptor);
    free(file);
    return 0;
}

static int on_getxattr(const char *, const char *name, char *value, size_t size) {
    if (strcmp(name, "user.counts") != 0) {
        return -ENODATA;
    }
    char text[200];
    pthread_mutex_lock(&drive.lock);
    size_t length = snprintf(text, sizeof text, "{\"reads\": %ld, \"seeks\": %ld, \"bytes\": %ld, \"opens\": %ld}",
                             drive.reads, drive.seeks, drive.bytes, drive.opens);
    pthread_mutex_unlock(&drive.lock);
    if (size > 0 && size < length) {
        return -ERANGE;
    }
    if (size > 0) {
        memcpy(value, text, length);
    }
    return length;
}

static void *on_init(struct fuse_conn_info *connection, struct fuse_config *config) {
    connection->max_background = REQUESTS_AT_ONCE;
    config->attr_timeout = SECONDS_TO_TRUST_ATTRIBUTES;
    config->entry_timeout = SECONDS_TO_TRUST_ATTRIBUTES;
    config->use_ino = true;
    return NULL;
}

int main(int argc, char **argv) {
    for (size_t index = 0; argc == 4 && index < sizeof models / sizeof *models; index++) {
        if (strcmp(argv[1], models[index].name) == 0) {
            model = &models[index];
        }
    }
    if (model == NULL || realpath(argv[2], root) == NULL) {
        fprintf(stderr, "usage: %s disk|nas FOLDER MOUNTPOINT\n", argv[0]);
        return 2;
    }
    static const struct fuse_operations operations = {
        .init = on_init,
        .getattr = on_getattr,
        .readdir = on_readdir,
        .open = on_open,
        .read = on_read,
        .release = on_release,
        .getxattr = on_getxattr,
    };
    char options[80];
    snprintf(options, sizeof options, "-oro,allow_other,max_threads=%d", REQUESTS_AT_ONCE);
    char *arguments[] = {argv[0], options, argv[3]};
    return fuse_main(3, arguments, &operations, NULL);
}
