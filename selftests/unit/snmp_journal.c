// SPDX-License-Identifier: GPL-2.0
/* The state file: its journal against a plain list, cut and damaged everywhere. */
#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "agent/mib/kernel/state.h"
#include "selftests/unit/ktap.h"

#define PINNED "selftests/snmp/version-1.state"
#define KEYS 12
#define COMMITS 30
#define LIST_MAX 512
#define FILE_MAX (1 << 18)

static char dir[] = "/tmp/ler-journal-XXXXXX";
static char path[64], torn_path[80];

struct model {
	int count, keys[KEYS], values[KEYS];
};

/* The file of history(), and what it held and how long it was after each commit. */
static char data[FILE_MAX];
static struct {
	char list[LIST_MAX];
	size_t size;
} commits[COMMITS];

static bool any_line(const char *text)
{
	return strstr(text, " :");
}

static struct journal closed(void)
{
	return (struct journal){ path, any_line, .fd = -1 };
}

static size_t slurp(const char *name, char *into)
{
	FILE *file = fopen(name, "r");
	size_t len = file ? fread(into, 1, FILE_MAX, file) : 0;

	if (file)
		fclose(file);
	return len;
}

static void spill(const char *from, size_t len)
{
	FILE *file = fopen(path, "w");

	EXPECT(file && fwrite(from, 1, len, file) == len && !fclose(file));
}

static const char *list_of(const struct journal *journal)
{
	static char list[LIST_MAX];
	char *end = list;

	*end = '\0';
	for (const struct journal_line *line = journal->first; line;
	     line = line->next)
		end += sprintf(end, "%s;", line->text);
	return list;
}

static struct journal_line *line_of(const struct journal *journal, int key)
{
	char text[16];

	sprintf(text, "k%d", key);
	return journal_find(journal, text);
}

static void take_out(struct model *model, int at)
{
	model->count--;
	memmove(&model->keys[at], &model->keys[at + 1],
		(model->count - at) * sizeof(int));
}

static void change(struct journal *journal, struct model *model)
{
	int key = rand() % KEYS, at = 0, to;
	char text[32];

	while (at < model->count && model->keys[at] != key)
		at++;
	if (at == model->count || rand() % 2) {
		model->keys[at] = key;
		model->count += at == model->count;
		model->values[key]++;
		sprintf(text, "k%d : %d", key, model->values[key]);
		EXPECT(journal_put(journal, text));
		return;
	}
	take_out(model, at);
	if (rand() % 2) {
		journal_del(journal, line_of(journal, key));
		return;
	}
	to = rand() % (model->count + 1);
	journal_move(journal, line_of(journal, key),
		     to < model->count ? line_of(journal, model->keys[to]) :
					 NULL);
	memmove(&model->keys[to + 1], &model->keys[to],
		(model->count++ - to) * sizeof(int));
	model->keys[to] = key;
}

static void history_equals_model(void)
{
	struct journal journal = closed();
	struct model model = {};

	srand(1);
	for (int i = 0; i < COMMITS; i++) {
		char *end = commits[i].list;

		EXPECT_EQ(journal_open(&journal, NULL), 0);
		EXPECT_STR(list_of(&journal), i ? commits[i - 1].list : "");
		do
			change(&journal, &model);
		while (rand() % 4 || !journal.pending_len);
		EXPECT_EQ(journal_commit(&journal, NULL), 0);
		for (int n = 0; n < model.count; n++)
			end += sprintf(end, "k%d : %d;", model.keys[n],
				       model.values[model.keys[n]]);
		commits[i].size = slurp(path, data);
		journal_close(&journal);
	}
}

static int replay(struct journal *journal, size_t len, size_t zeros,
		  size_t flipped)
{
	char *copy = calloc(1, len + zeros);
	int ret;

	memcpy(copy, data, len);
	if (flipped < len)
		copy[flipped] ^= 1 << flipped % 7;
	*journal = closed();
	ret = journal_replay(journal, copy, len + zeros, NULL);
	free(copy);
	return ret;
}

static void any_cut_keeps_whole_commits(void)
{
	struct journal journal;
	int whole = 0;

	for (size_t len = commits[0].size; len <= commits[COMMITS - 1].size;
	     len++) {
		whole += whole + 1 < COMMITS && len == commits[whole + 1].size;
		EXPECT_EQ(replay(&journal, len, len % 2 * 100, SIZE_MAX), 0);
		EXPECT_STR(list_of(&journal), commits[whole].list);
		journal_close(&journal);
	}
	for (size_t len = 1; len < commits[0].size; len++) {
		EXPECT_EQ(replay(&journal, len, 0, SIZE_MAX), -EBADMSG);
		journal_close(&journal);
	}
}

static void any_flipped_bit_is_damage(void)
{
	size_t len = commits[COMMITS - 1].size;
	struct journal journal;

	for (size_t at = 0; at < len; at++) {
		EXPECT_MSG(replay(&journal, len, 0, at) == -EBADMSG,
			   "not at %zu", at);
		journal_close(&journal);
	}
}

static void torn_file_is_kept_beside(void)
{
	static char kept[FILE_MAX];
	size_t len = commits[3].size + 5;
	struct journal journal = closed();

	spill(data, len);
	EXPECT_EQ(journal_open(&journal, NULL), 0);
	EXPECT(journal.torn && journal_put(&journal, "new : 1") &&
	       !journal_commit(&journal, NULL));
	journal_close(&journal);
	EXPECT(slurp(torn_path, kept) == len && !memcmp(kept, data, len));
	EXPECT_EQ(journal_open(&journal, NULL), 0);
	EXPECT(!journal.torn && journal_find(&journal, "new"));
	EXPECT_SUBSTR(list_of(&journal), commits[3].list);
	journal_close(&journal);
}

static void foreign_file_is_never_written(void)
{
	static const char later[] = "ler-snmpd state 2\nanything\n";
	struct journal journal = closed();
	struct ler_error err;

	spill(later, strlen(later));
	EXPECT_EQ(journal_open(&journal, &err), -EBADMSG);
	EXPECT_SUBSTR(err.text, "format version");
	EXPECT(journal_put(&journal, "new : 1") &&
	       journal_commit(&journal, NULL));
	EXPECT(!journal_compact(&journal, NULL) &&
	       !journal_seal(&journal, NULL));
	EXPECT(slurp(path, data) == strlen(later) &&
	       !memcmp(data, later, strlen(later)));
	unlink(path);
	EXPECT_EQ(journal_commit(&journal, NULL), 0);
	journal_close(&journal);
}

static void failed_write_leaves_no_trace(void)
{
	struct journal journal = closed();
	struct rlimit limit, small;
	size_t len = slurp(path, data);
	int ret;

	EXPECT_EQ(journal_open(&journal, NULL), 0);
	journal_put(&journal, "more : 2");
	signal(SIGXFSZ, SIG_IGN);
	getrlimit(RLIMIT_FSIZE, &limit);
	small = (struct rlimit){ len + 40, limit.rlim_max };
	setrlimit(RLIMIT_FSIZE, &small);
	ret = journal_commit(&journal, NULL);
	setrlimit(RLIMIT_FSIZE, &limit);
	EXPECT_EQ(ret, -EFBIG);
	EXPECT_EQ(slurp(path, data), len);
	EXPECT_EQ(journal_commit(&journal, NULL), 0);
	journal_close(&journal);
	EXPECT_EQ(journal_open(&journal, NULL), 0);
	EXPECT_STR(list_of(&journal), "new : 1;more : 2;");
	journal_close(&journal);
}

static void commit_writes_only_its_changes(void)
{
	struct journal journal = closed();
	struct stat before, after;
	char text[32];

	EXPECT_EQ(journal_open(&journal, NULL), 0);
	for (int i = 0; i < 20000; i++) {
		sprintf(text, "k%d : 0", i);
		journal_put(&journal, text);
	}
	EXPECT(!journal_commit(&journal, NULL) && !stat(path, &before));
	journal_put(&journal, "k7 : 1");
	EXPECT(!journal_commit(&journal, NULL) &&
	       !journal_compact(&journal, NULL) && !stat(path, &after));
	EXPECT(after.st_ino == before.st_ino &&
	       after.st_size - before.st_size < 64);

	while (journal.count > 1)
		journal_del(&journal, journal.last);
	EXPECT(!journal_commit(&journal, NULL) &&
	       !journal_compact(&journal, NULL));
	EXPECT(slurp(path, data) < 100);
	journal_close(&journal);
}

static void any_text_stays_text(void)
{
	struct kernel_row row, parsed;
	char text[ROW_TEXT_MAX];

	kernel_row_set(&row, LER_TABLE_ID_FTN, NULL);
	row.as.ftn.id = 1;
	row.as.ftn.descr.len = LER_DESCR_LEN_MAX;
	for (int first = 0; first < 2; first++) {
		for (int i = 0; i < LER_DESCR_LEN_MAX; i++)
			row.as.ftn.descr.octets[i] = first + i;
		row_text(&row, text);
		EXPECT(!strpbrk(text, "\n\r\t\033\377") &&
		       row_parse(text, &parsed));
		EXPECT(!memcmp(parsed.as.ftn.descr.octets,
			       row.as.ftn.descr.octets, LER_DESCR_LEN_MAX));
	}
}

static void the_longest_rule_fits(void)
{
	static struct kernel_row row, parsed;
	struct ler_ftn_lists *lists = &row.as.ftn.lists;
	char text[ROW_TEXT_MAX], again[ROW_TEXT_MAX];

	kernel_row_set(&row, LER_TABLE_ID_FTN, NULL);
	row.as.ftn.id = 1;
	row.as.ftn.descr.len = LER_DESCR_LEN_MAX;
	row.as.ftn.police.rate = 1000000000000;
	memset(lists, 1, sizeof(*lists));
	*lists->src_set = *lists->dst_set = '\0';
	lists->src.len = lists->dst.len = sizeof(lists->src.octets);
	for (struct ler_number_list *list = &lists->sport;
	     list <= &lists->icmp_code; list++)
		list->len = sizeof(list->octets);
	row_text(&row, text);
	EXPECT(strlen(text) > 16384 && row_parse(text, &parsed));
	row_text(&parsed, again);
	EXPECT_STR(again, text);
}

/* The suite snmp_state shows what its rows mean. */
static void released_file_still_loads(void)
{
	struct journal journal = { PINNED, state_line_is_valid, .fd = -1 };
	struct ler_error err = {};
	size_t len = slurp(PINNED, data);

	EXPECT_MSG(!journal_replay(&journal, data, len, &err), "%s", err.text);
	EXPECT(!journal.torn);
	EXPECT_EQ(journal.count, 21);
	journal_close(&journal);
}

int main(void)
{
	if (!mkdtemp(dir))
		return EXIT_FAILURE;
	sprintf(path, "%s/state", dir);
	sprintf(torn_path, "%s.torn", path);

	KTAP_RUN(history_equals_model);
	KTAP_RUN(any_cut_keeps_whole_commits);
	KTAP_RUN(any_flipped_bit_is_damage);
	KTAP_RUN(torn_file_is_kept_beside);
	KTAP_RUN(foreign_file_is_never_written);
	KTAP_RUN(failed_write_leaves_no_trace);
	KTAP_RUN(commit_writes_only_its_changes);
	KTAP_RUN(any_text_stays_text);
	KTAP_RUN(the_longest_rule_fits);
	KTAP_RUN(released_file_still_loads);

	unlink(path);
	unlink(torn_path);
	rmdir(dir);
	return ktap_done();
}
