// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/fastpath/program.h"

#include <bpf/bpf.h>
#include <bpf/btf.h>
#include <string.h>
#include <unistd.h>

/* The module knows it by this name. */
#define PROGRAM_NAME "ler_fastpath"
#define MODULE_NAME "ler"

static int find_function(struct ler_error *err)
{
	struct btf *kernel = btf__load_vmlinux_btf();
	struct btf *module =
		kernel ? btf__load_module_btf(MODULE_NAME, kernel) : NULL;
	int id = module ? btf__find_by_name_kind(module, "ler_xdp_steer",
						 BTF_KIND_FUNC) :
			  0;

	btf__free(module);
	btf__free(kernel);
	return id > 0 ? id : ler_fail(err, -EOPNOTSUPP, LER_FASTPATH_LACKING);
}

static bool describes_module(int fd)
{
	char name[sizeof(MODULE_NAME)] = "";
	struct bpf_btf_info info = { .name = (uintptr_t)name,
				     .name_len = sizeof(name) };
	uint32_t len = sizeof(info);

	return !bpf_obj_get_info_by_fd(fd, &info, &len) && info.kernel_btf &&
	       !strcmp(name, MODULE_NAME);
}

static int open_module_btf(struct ler_error *err)
{
	for (uint32_t id = 0; !bpf_btf_get_next_id(id, &id);) {
		int fd = bpf_btf_get_fd_by_id(id);

		if (fd >= 0 && describes_module(fd))
			return fd;
		if (fd >= 0)
			close(fd);
	}
	if (errno == EPERM)
		return ler_fail(
			err, -EPERM,
			"loading the fast path's program takes CAP_SYS_ADMIN");
	return ler_fail(err, -EOPNOTSUPP, LER_FASTPATH_LACKING);
}

/*
 *	int result = ler_xdp_steer(ctx);
 *
 *	return result > 0 ? bpf_redirect(result, 0) : -result;
 *
 * That is too little to need a compiler for.
 */
static int load(int function, int btf_fd)
{
	const struct bpf_insn code[] = {
		{ BPF_JMP | BPF_CALL, .src_reg = BPF_PSEUDO_KFUNC_CALL,
		  .off = 1, .imm = function },
		{ BPF_JMP32 | BPF_JSGT | BPF_K, BPF_REG_0, .off = 2 },
		{ BPF_ALU | BPF_NEG, BPF_REG_0 },
		{ BPF_JMP | BPF_EXIT },
		{ BPF_ALU | BPF_MOV | BPF_X, BPF_REG_1, BPF_REG_0 },
		{ BPF_ALU | BPF_MOV | BPF_K, BPF_REG_2 },
		{ BPF_JMP | BPF_CALL, .imm = BPF_FUNC_redirect },
		{ BPF_JMP | BPF_EXIT },
	};
	int btf_fds[] = { 0, btf_fd };
	/* Frames in several buffers pass, but must not keep it off a jumbo link. */
	LIBBPF_OPTS(bpf_prog_load_opts, opts, .expected_attach_type = BPF_XDP,
		    .prog_flags = BPF_F_XDP_HAS_FRAGS, .fd_array = btf_fds);

	return bpf_prog_load(BPF_PROG_TYPE_XDP, PROGRAM_NAME, "GPL", code,
			     ARRAY_SIZE(code), &opts);
}

int program_load(struct ler_error *err)
{
	/* Finding it means reading all of the kernel's BTF. */
	static int function;
	int btf_fd = open_module_btf(err), fd;

	if (btf_fd < 0)
		return btf_fd;
	if (function <= 0)
		function = find_function(err);
	fd = function < 0 ? function : load(function, btf_fd);
	close(btf_fd);
	if (fd >= 0 || function < 0)
		return fd;
	return ler_fail(err, fd,
			"the kernel refuses the fast path's program: %s",
			strerror(-fd));
}

int program_open(uint32_t id)
{
	struct bpf_prog_info info = { 0 };
	int fd = bpf_prog_get_fd_by_id(id);
	uint32_t len = sizeof(info);

	if (fd < 0 || (!bpf_obj_get_info_by_fd(fd, &info, &len) &&
		       !strcmp(info.name, PROGRAM_NAME)))
		return fd;
	close(fd);
	return -ENOENT;
}
