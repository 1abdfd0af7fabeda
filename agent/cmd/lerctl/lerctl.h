/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What an object of the command line provides and may use. To add one, define a
 * struct ctl_object in a file of its own, declare it at the end of this header
 * and list it in objects.c.
 *
 * A command runs its verb's run(). "apply" instead calls declare() for each
 * line of the file, then every object's plan(). Either way, the changes that
 * were queued on ctl->batch are then committed as one transaction. If another
 * writer got in between, all is released and done again, so these hooks must
 * not change anything themselves.
 */
#ifndef LER_LERCTL_H
#define LER_LERCTL_H

#include <limits.h>

#include "agent/cmd/lerctl/changes.h"
#include "agent/lib/dict.h"
#include "agent/lib/print.h"
#include "agent/lib/values.h"

#define CTL_OBJECTS_MAX 40
#define CTL_VERBS_MAX 16

/* A name for a message: bare if that is safe, and else quoted. */
#define CTL_NAME(name) ctl_name((char[CTL_NAME_SIZE]){ 0 }, name)
#define CTL_NAME_SIZE LER_QUOTED_SIZE(LER_NAME_LEN_MAX)
const char *ctl_name(char buf[CTL_NAME_SIZE], const char *name);

/* A text that lasts until the end of the block. */
#define CTL_FORMAT(...) ctl_format((char[CTL_TEXT_SIZE]){ 0 }, __VA_ARGS__)
#define CTL_TEXT_SIZE 1024
LER_PRINTF(2, 3) const char *ctl_format(char *buf, const char *fmt, ...);

struct ctl {
	struct ler_client *client; /* Set by ctl_connect(). */
	struct ler_printer out;
	struct ler_error err;
	const struct ctl_object *object; /* Whose hook is running. */

	struct ler_batch batch; /* Tags are line numbers, or 0. */
	struct ler_commit commit;
	struct ler_info info; /* Set by ctl_guard(). */

	const char *file; /* The one being applied, or NULL. */
	uint32_t line; /* The one being declared, or 0. See source.h. */
	uint32_t format; /* Of the first file, if it says so. */
	bool goes_on; /* After an error, to find the others. See fault.h. */
	const char *owner; /* The origin that it is applied as, or NULL. */
	const char *origin; /* For the rows of this line. NULL leaves theirs. */
	bool replace; /* Rows that it does not name may go: see ctl_removes(). */
	bool replace_all; /* Not just the owner's. */
	bool strict; /* Refuse it if there is any warning. */
	bool wants_diff;
	uint32_t confirm_seconds;
	/* It is from the history: later lines win, and order is taken literally. */
	bool undoing;
	bool has_expired; /* And nobody asked for that. */
	struct ctl_changes changes;
	struct history *history; /* While that is locked. */

	bool saving; /* Print commands: no state, no counters. */
	char subject[2 * CTL_NAME_SIZE]; /* What a refusal is about, if known. */
	int status; /* The exit status, if nothing fails. */

	struct ler_text input; /* Kept, as a pipe cannot be read twice. */
	struct ler_dict sources, faults; /* These outlast an attempt too. */
	uint32_t lines_used, blamed; /* The line that ctl->err is about. */
	void *state[CTL_OBJECTS_MAX];
	struct ler_dict warnings, references;
	struct ler_dict origins; /* Whether each is running. */
	bool retracting; /* ctl_refer() and ctl_provide() undo themselves. */
	unsigned int problems;
};

struct ctl_verb {
	const char *name; /* NULL for an object that takes no verb. */
	const char *usage; /* The words after the verb; may hold newlines. */
	/* Both get the words after the verb, and parse them all before acting. */
	int (*run)(struct ctl *ctl, struct ler_words *words);
	/* NULL if the verb has no place in a file. */
	int (*declare)(struct ctl *ctl, struct ler_words *words);
};

/* All but the name, the summary and the verbs is optional. */
struct ctl_object {
	const char *name;
	const char *summary;
	const char *help; /* Printed after the verbs' usage. */
	void (*print_help)(FILE *file); /* What comes before that. */
	const struct ctl_verb *verbs; /* Ends with one whose run is NULL. */
	const void *data; /* For hooks that several objects share. */
	bool standalone; /* plan(), save() and doctor() need no module. */

	/* What ctl_state() allocates, and how to free what that points to. */
	size_t state_size;
	void (*release)(void *state);

	/*
	 * Compares what was declared with the kernel, and queues the difference,
	 * minding ctl_removes(), with an account of it as changes.h asks.
	 * Called even if the file never names the object.
	 */
	int (*plan)(struct ctl *ctl);
	/* After every plan(). For deleting what others have to let go of first. */
	int (*plan_last)(struct ctl *ctl);
	/* The kernel has refused the changes as a whole: may improve on ctl->err. */
	void (*explain)(struct ctl *ctl, int code);
	/* After the commit, unless it only checked. For work outside the kernel. */
	int (*committed)(struct ctl *ctl);
	/* Prints, on ctl->out, the commands that would recreate the state. */
	int (*save)(struct ctl *ctl);
	/* Calls ctl_problem() for what is amiss. The module is loaded. */
	int (*doctor)(struct ctl *ctl);
	/* Prints an event for "monitor" if it is one of this object's. */
	int (*event)(struct ctl *ctl, const struct nlmsghdr *nlh);
};

/* Runs one command to its end, and prints its warnings if it succeeds. */
int ctl_execute(struct ctl *ctl, struct ler_words *words);

/* Takes an object, and sets ctl->object. */
int ctl_find_object(struct ctl *ctl, struct ler_words *words);

/* Takes an object and a verb, and sets ctl->object. NULL if they are unknown. */
const struct ctl_verb *ctl_find_verb(struct ctl *ctl, struct ler_words *words);

/* Forgets all that a command has gathered. ctl_close() frees the rest too. */
void ctl_reset(struct ctl *ctl);
void ctl_close(struct ctl *ctl);

/* Help on @object, or on the program if that is NULL. */
void ctl_help(FILE *file, const struct ctl_object *object);

/* Prints the keywords that could follow @words, for the shell. */
int ctl_complete(struct ctl *ctl, const struct ler_words *words);

/* Opens ctl->client unless it is open. Parse first: usage needs no module. */
int ctl_connect(struct ctl *ctl);

/*
 * Connects, reads ctl->info, and makes the commit depend on nothing having
 * changed since. Call it before reading what a change is derived from. It has
 * been called when plan(), save() or doctor() runs.
 */
int ctl_guard(struct ctl *ctl);

/* Fails with -ESTALE if anything has changed since ctl_guard(). */
int ctl_still_current(struct ctl *ctl);

/* Fails with a message that names @line if a file is being applied. */
LER_PRINTF(4, 5)
int ctl_refuse(struct ctl *ctl, unsigned long line, int code, const char *fmt,
	       ...);

/* What a file names is looked for beside that file first. Returns @path or @buf. */
const char *ctl_find_file(const struct ctl *ctl, const char *path,
			  char buf[PATH_MAX]);

/* Makes the object and the words taken since the verb ctl->subject. */
void ctl_set_subject(struct ctl *ctl, const struct ler_words *words);

/* An object's state for this command, at first zeroed. NULL sets ctl->err. */
void *ctl_state(struct ctl *ctl, const struct ctl_object *object);

/*
 * Shown once the command has succeeded. @line may be 0. A command that changes
 * anything must warn before its commit, for the sake of --strict.
 */
LER_PRINTF(3, 4)
int ctl_warn(struct ctl *ctl, unsigned long line, const char *fmt, ...);

enum ctl_referent {
	CTL_INTERFACE,
	CTL_LSP,
	CTL_TUNNEL,
	CTL_ENCAP,
	CTL_PREFIX_SET, /* Its lack is an error: ENXIO. */
};

/* Warns in the end unless the thing exists or this command provides it. */
int ctl_refer(struct ctl *ctl, enum ctl_referent kind, const char *name,
	      unsigned long line);
int ctl_provide(struct ctl *ctl, enum ctl_referent kind, const char *name);
/* The kernel has it, but this command deletes it. */
int ctl_withdraw(struct ctl *ctl, enum ctl_referent kind, const char *name);

/* ctl_execute() calls these in turn, the first two before the commit. */
int ctl_check_deletions(struct ctl *ctl);
int ctl_check_references(struct ctl *ctl);
void ctl_print_warnings(const struct ctl *ctl);

/* A finding of "doctor". @check is a fixed word that scripts can select by. */
LER_PRINTF(4, 5)
void ctl_problem(struct ctl *ctl, const char *check, const char *fix,
		 const char *fmt, ...);

/* In the order of help, plan() and save(). Ends with NULL. */
extern const struct ctl_object *const ctl_objects[];

extern const struct ctl_object ctl_lsp, ctl_tunnel, ctl_encap, ctl_prefix_set,
	ctl_ftn, ctl_fastpath;
extern const struct ctl_object ctl_meter, ctl_subscriber, ctl_flow;
extern const struct ctl_object ctl_out_segment, ctl_label, ctl_xc, ctl_record;
extern const struct ctl_object ctl_transit, ctl_in_segment;
extern const struct ctl_object ctl_meg, ctl_me, ctl_pw;
extern const struct ctl_object ctl_status, ctl_top, ctl_metrics, ctl_trace;
extern const struct ctl_object ctl_app, ctl_bgp, ctl_hpr;
extern const struct ctl_object ctl_confirm, ctl_history, ctl_rollback;
extern const struct ctl_object ctl_apply, ctl_save, ctl_stats, ctl_monitor,
	ctl_doctor;

#endif
