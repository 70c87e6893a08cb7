/* The part of WinFsp's 64-bit binary interface that the stand-in uses, as plain numbers. */
#pragma once
#define WIN32_NO_STATUS
#include <windows.h>
#undef WIN32_NO_STATUS
#include <ntstatus.h>
#include <stdint.h>

#define EXPORT __declspec(dllexport)

enum { PARAMETERS_SIZE = 504, VOLUME_INFO_SIZE = 88, FILE_INFO_SIZE = 72, FLAGS_OFFSET = 36, FULL_CONTEXT_FLAG = 1 << 17 };
enum { PREFIX_OFFSET = 40, DESIRED_ACCESS_OFFSET = 48, OPEN_REQUEST_SIZE = 88 };

enum slot {
    GET_VOLUME_INFO = 0, GET_SECURITY_BY_NAME = 2, CREATE = 3, OPEN = 4, OVERWRITE = 5, CLOSE = 7, READ = 8, WRITE = 9, FLUSH = 10,
    GET_FILE_INFO = 11, GET_SECURITY = 16, READ_DIRECTORY = 18, GET_DIR_INFO_BY_NAME = 24, DISPATCHER_STOPPED = 32,
};

/* Unprototyped: each call states its own arguments. */
typedef LONG (*callback)();

struct open_info {
    uint8_t file_info[FILE_INFO_SIZE];
    WCHAR *true_path;
    uint16_t true_path_bytes;
};

enum { THREADS = 4 };

/* Only user_context is the file system's to touch. */
struct volume {
    uint64_t version;
    void *user_context;
    const callback *table;
    uint8_t parameters[PARAMETERS_SIZE];
    WCHAR mount_point[MAX_PATH];
    HANDLE threads[THREADS];
    UINT_PTR sockets[THREADS];
    LONG started_threads;
};

/* Answers the test's requests until the socket closes. */
void serve(struct volume *volume, UINT_PTR socket);
