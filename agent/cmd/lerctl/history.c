// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/lerctl/history.h"

#include <dirent.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "agent/cmd/lerctl/progress.h"

#define DEFAULT_DIRECTORY "/run/ler-history"
#define PENDING "pending"
#define STAGED "staged"
#define NAME_SIZE 64

/* It is all in memory. The newest entry stays whatever its size. */
#define BYTES_MAX (64 << 20)

struct entry_id {
	uint64_t serial;
	uint64_t generation; /* The kernel's, after the commit. */
};

struct history {
	DIR *dir; /* Locked. */
	uint64_t instance;
	struct entry_id *ids; /* Newest first. */
	size_t count, room;
	char written[NAME_SIZE]; /* The entry whose commit is under way. */
};

static int fail(struct ctl *ctl, const char *verb)
{
	int code = errno;

	ler_fail(&ctl->err, -code, "cannot %s the history in %s: %s", verb,
		 CTL_NAME(getenv("LER_HISTORY") ?: DEFAULT_DIRECTORY),
		 strerror(code));
	return code > 0 ? -code : -EIO;
}

static const char *name_of(char buf[NAME_SIZE], const struct history *history,
			   struct entry_id id)
{
	snprintf(buf, NAME_SIZE, "%016" PRIx64 ".%" PRIu64 ".%" PRIu64,
		 history->instance, id.serial, id.generation);
	return buf;
}

#define NAME_AT(history, age) \
	name_of((char[NAME_SIZE]){ 0 }, history, (history)->ids[age])

/* A namespace's inode number is soon used again, so dead ones do not pile up. */
static DIR *open_directory(void)
{
	const char *top = getenv("LER_HISTORY") ?: DEFAULT_DIRECTORY;
	char path[PATH_MAX];
	struct stat netns;

	if (stat("/proc/self/ns/net", &netns))
		return NULL;
	snprintf(path, sizeof(path), "%s/net%ju", top, (uintmax_t)netns.st_ino);
	if ((mkdir(top, 0700) && errno != EEXIST) ||
	    (mkdir(path, 0700) && errno != EEXIST))
		return NULL;
	return opendir(path);
}

static int newest_first(const void *a, const void *b)
{
	uint64_t left = ((const struct entry_id *)a)->serial;
	uint64_t right = ((const struct entry_id *)b)->serial;

	return (left < right) - (left > right);
}

/*
 * Also removes what is left of another namespace, from before the module was
 * reloaded, or of a commit that was interrupted.
 */
static int scan(struct ctl *ctl, struct history *history)
{
	const struct dirent *file;
	char name[NAME_SIZE];
	struct ler_info info;
	int ret = ler_info_get(ctl->client, &info, &ctl->err);

	if (ret)
		return ret;
	history->instance = info.instance;
	history->count = 0;
	rewinddir(history->dir);
	while ((file = readdir(history->dir))) {
		char *dot = strchr(file->d_name, '.');
		struct entry_id id = { dot ? strtoull(dot + 1, &dot, 10) : 0 };

		if (!id.serial || *dot != '.')
			continue;
		id.generation = strtoull(dot + 1, NULL, 10);
		if (strcmp(file->d_name, name_of(name, history, id)) != 0 ||
		    id.generation > info.generation)
			unlinkat(dirfd(history->dir), file->d_name, 0);
		else if (ler_array_reserve(&history->ids, &history->room,
					   history->count + 1, sizeof(id)))
			history->ids[history->count++] = id;
		else
			return ler_no_memory(&ctl->err);
	}
	if (history->count)
		qsort(history->ids, history->count, sizeof(*history->ids),
		      newest_first);
	return (int)history->count;
}

int history_open(struct ctl *ctl)
{
	struct history *history = ctl->history;
	int ret = ctl_connect(ctl);

	if (ret < 0)
		return ret;
	if (history)
		return scan(ctl, history);
	history = calloc(1, sizeof(*history));
	if (!history)
		return ler_no_memory(&ctl->err);
	ctl->history = history;
	history->dir = open_directory();
	ctl_progress("waiting for another apply", 0, NULL);
	if (history->dir && !flock(dirfd(history->dir), LOCK_EX))
		return scan(ctl, history);
	ret = fail(ctl, "open");
	history_close(ctl);
	return ret;
}

void history_close(struct ctl *ctl)
{
	struct history *history = ctl->history;

	if (!history)
		return;
	if (history->dir)
		closedir(history->dir);
	free(history->ids);
	free(history);
	ctl->history = NULL;
}

int history_pending(const struct ctl *ctl)
{
	const struct history *history = ctl->history;
	struct stat pending, st;

	if (fstatat(dirfd(history->dir), PENDING, &pending, 0))
		return -1;
	for (size_t age = 0; age < history->count; age++)
		if (!fstatat(dirfd(history->dir), NAME_AT(history, age), &st,
			     0) &&
		    st.st_ino == pending.st_ino)
			return (int)age;
	return -1;
}

int history_confirm(struct ctl *ctl)
{
	if (unlinkat(dirfd(ctl->history->dir), PENDING, 0) && errno != ENOENT)
		return fail(ctl, "write");
	return 0;
}

static FILE *open_entry(const struct history *history, const char *name,
			bool is_new)
{
	int flags = is_new ? O_RDWR | O_CREAT | O_TRUNC : O_RDONLY;
	int fd = openat(dirfd(history->dir), name, flags | O_CLOEXEC, 0600);
	FILE *file = fd < 0 ? NULL : fdopen(fd, is_new ? "w" : "r");

	if (fd >= 0 && !file)
		close(fd);
	return file;
}

static int take_string(struct ler_words *words, char *to, size_t size)
{
	const char *s;

	if (ler_words_string(words, "a word", &s))
		return -EINVAL;
	snprintf(to, size, "%s", s);
	return 0;
}

static int parse_heading(const struct ler_text *text,
			 struct history_entry *entry)
{
	uint32_t *numbers[] = { &entry->uid, &entry->confirm_seconds,
				&entry->added, &entry->modified,
				&entry->removed };
	struct ler_words words;
	int ret;

	ler_words_from_text(&words, text, NULL);
	ret = ler_words_read(&words) <= 0;
	for (size_t i = 0; !ret && i < ARRAY_SIZE(numbers); i++)
		ret = ler_words_u32(&words, 0, UINT32_MAX, numbers[i]);
	ret = ret ?:
		      take_string(&words, entry->command, sizeof(entry->command)) ?:
		      take_string(&words, entry->file, sizeof(entry->file)) ?:
		      take_string(&words, entry->origin, sizeof(entry->origin));
	ler_words_free(&words);
	return ret;
}

int history_read(struct ctl *ctl, unsigned int age, struct history_entry *entry)
{
	FILE *file =
		open_entry(ctl->history, NAME_AT(ctl->history, age), false);
	struct ler_text text = { 0 };
	struct stat st;
	int ret = 0;

	if (!file)
		return fail(ctl, "read");
	errno = EBADMSG;
	if (fstat(fileno(file), &st) ||
	    getline(&text.data, &text.len, file) < 0 ||
	    parse_heading(&text, entry)) {
		ret = fail(ctl, "read");
	} else {
		entry->time = st.st_mtime;
		entry->is_pending = st.st_nlink > 1;
	}
	free(text.data);
	fclose(file);
	return ret;
}

static bool copy_undo(const struct history *history, unsigned int age, FILE *to)
{
	FILE *from = open_entry(history, NAME_AT(history, age), false);
	char buf[BUFSIZ];
	size_t len;
	bool ok;

	if (!from)
		return false;
	ok = fscanf(from, "%*[^\n]") != EOF;
	while (ok && (len = fread(buf, 1, sizeof(buf), from)))
		ok = fwrite(buf, 1, len, to) == len;
	ok &= !ferror(from);
	fclose(from);
	return ok;
}

int history_read_undo(struct ctl *ctl, unsigned int count,
		      struct ler_text *text)
{
	FILE *all = open_memstream(&text->data, &text->len);
	bool ok = all;

	text->name = "<history>";
	for (unsigned int age = 0; ok && age < count; age++)
		ok = copy_undo(ctl->history, age, all);
	if (all && fclose(all))
		ok = false;
	return ok ? 0 : fail(ctl, "read");
}

/* Who logged in, rather than root for all who used sudo. */
static uint32_t find_user(void)
{
	const char *sudo = getenv("SUDO_UID");
	FILE *file = fopen("/proc/self/loginuid", "re");
	char login[16] = "";
	uint32_t uid;

	if (file) {
		login[fread(login, 1, sizeof(login) - 1, file)] = '\0';
		fclose(file);
	}
	if (sudo && ler_parse_u32(sudo, strlen(sudo), UINT32_MAX - 1, &uid))
		return uid;
	return ler_parse_u32(login, strlen(login), UINT32_MAX - 1, &uid) ?
		       uid :
		       getuid();
}

static bool write_entry(struct ctl *ctl, FILE *file)
{
	const struct ctl_changes *changes = &ctl->changes;
	const char *applied = ctl->undoing ? "" : ctl->input.name;
	struct ler_printer out = { file };
	char path[PATH_MAX];

	ler_print_object(&out, NULL);
	ler_print_uint(&out, NULL, find_user());
	ler_print_uint(&out, NULL, ctl->confirm_seconds);
	ler_print_uint(&out, NULL, changes->added);
	ler_print_uint(&out, NULL, changes->modified);
	ler_print_uint(&out, NULL, changes->removed);
	ler_print_string(&out, NULL,
			 ctl->has_expired ? "timeout" :
			 ctl->undoing	  ? "rollback" :
					    "apply");
	ler_print_string(&out, NULL,
			 *applied == '/'	 ? applied :
			 realpath(applied, path) ?:
						   applied);
	ler_print_string(&out, NULL, ctl->owner ?: "");
	ler_print_object_end(&out);
	fwrite(changes->drops.text, 1, changes->drops.len, file);
	fwrite(changes->restores.text, 1, changes->restores.len, file);
	return !fflush(file) && !ferror(file);
}

static int arm(struct ctl *ctl, int fd)
{
	int dir = dirfd(ctl->history->dir);
	int ret = history_confirm(ctl); /* One from before a reload. */

	if (!ret && linkat(dir, ctl->history->written, dir, PENDING, 0))
		ret = fail(ctl, "write");
	return ret ?: history_start_timer(fd, ctl->confirm_seconds, &ctl->err);
}

static int add_entry(struct ctl *ctl)
{
	struct history *history = ctl->history;
	FILE *file = open_entry(history, STAGED, true);
	int dir = dirfd(history->dir), ret = 0;
	struct entry_id id;

	id.serial = history->count ? history->ids[0].serial + 1 : 1;
	id.generation = ctl->info.generation + !!ctl->batch.count;
	name_of(history->written, history, id);
	if (!file || !write_entry(ctl, file) ||
	    renameat(dir, STAGED, dir, history->written))
		ret = fail(ctl, "write");
	else if (ctl->confirm_seconds)
		ret = arm(ctl, fileno(file));
	if (file)
		fclose(file);
	if (ret) {
		unlinkat(dir, STAGED, 0);
		unlinkat(dir, history->written, 0);
		*history->written = '\0';
	}
	return ret;
}

/* As in a container, whose root has the network but not the machine's /run. */
static bool is_not_ours(int code)
{
	return code == -EACCES || code == -EROFS || code == -ENOENT;
}

int history_begin(struct ctl *ctl)
{
	int ret;

	if (!ctl->batch.count && !ctl->confirm_seconds && !ctl->undoing)
		return 0;
	ret = history_open(ctl);
	if (ret >= 0 && !ctl->undoing && history_pending(ctl) >= 0)
		return ctl_refuse(
			ctl, 0, -EBUSY,
			"the last apply awaits confirmation; first \"lerctl confirm\" or \"lerctl rollback\"");
	if (ret >= 0)
		ret = add_entry(ctl);
	if (!ret || ctl->confirm_seconds)
		return ret;
	/* The router matters more than its history. */
	if (is_not_ours(ret))
		return 0;
	return ctl_warn(ctl, 0, "%s; this change cannot be rolled back",
			ctl->err.text);
}

static void prune(const struct history *history)
{
	int dir = dirfd(history->dir);
	off_t bytes = 0;
	struct stat st;

	if (!fstatat(dir, history->written, &st, 0))
		bytes = st.st_size;
	for (size_t age = 0; age < history->count; age++) {
		if (!fstatat(dir, NAME_AT(history, age), &st, 0))
			bytes += st.st_size;
		if (age + 1 >= HISTORY_ENTRIES_MAX || bytes > BYTES_MAX)
			unlinkat(dir, NAME_AT(history, age), 0);
	}
}

void history_end(struct ctl *ctl, int code)
{
	struct history *history = ctl->history;
	int dir = history ? dirfd(history->dir) : -1;

	if (!history)
		return;
	if (!code && ctl->undoing)
		unlinkat(dir, PENDING, 0);
	if (!*history->written)
		return;
	if (code) {
		unlinkat(dir, history->written, 0);
	} else {
		utimensat(dir, history->written, NULL, 0);
		prune(history);
	}
	*history->written = '\0';
}
