package model

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestEffects(t *testing.T) {
	common := []string{"GET /books list", "GET /books/{id}", "GET /books/{id}/tags list"}
	for want, lines := range map[Effect][]string{
		Read: {
			"GET /", "GET /imports", "GET /updates", "GET /stops/{id}", "GET /health", "GET /clock OBJECT", "GET /cancel_fees list",
			"GET /shop/frob RECORD", "GET /books/{id}/archive responses: {200: {description: x, content: {application/zip: {}}}}",
			"GET /books/{id}/cancel summary: Get the state of a cancellation, RECORD", "GET /x/y summary: Import history, RECORD",
			"GET /x/y summary: Updates for a user, RECORD", "GET /x/y summary: Lists who may create and delete",
			"GET /x/y summary: 获取已删除的用户", "GET /x/y summary: 分页查询删除记录", "GET /x/y summary: 审核列表", "GET /x/y summary: 用id查询标签",
			"GET /x/y description: Returns the flags. Set a limit to see more., RECORD", "GET /clearance RECORD",
			"GET /x/y operationId: Triggers_List", "GET /x/y operationId: getUpdateStatus", "GET /user/xiangqing QUERY_ID",
			"GET /logs parameters: [{name: action, in: query, schema: {enum: [create, delete]}}], ROWS",
			"POST /books/search", "POST /books:search", "POST /books/_search", "POST /runs/frob BODY_PAGE, ROWS",
			"POST /runs/history summary: Read Run History, ROWS", "POST /user/getUserList ROWS", "POST /user/info summary: 获取用户信息",
			"POST /role/list responses: {200: {description: x, content: {application/json: {schema: {type: array}}}}, 201: {description: x}}",
		},
		Create: {"POST /books", "POST /books/{id}/notes", "POST /books:batchCreate", "POST /note/createNote", "GET /note/add"},
		Update: {"PUT /books/{id}/cover", "PUT /books BODY_ID", "POST /book/edit BODY_ID", "GET /books/xiugai QUERY_ID"},
		Delete: {
			"DELETE /books/{id}", "GET /books/delete/{id}", "GET /books/del/{id} summary: Get books del, RECORD", "GET /remove/alert/{id}",
			"POST /books/{id}/remove", "DELETE /books QUERY_ID", "POST /book.delete BODY_IDS", "GET /deletebook QUERY_ID",
		},
		Action: {
			"POST /search 201", "POST /wish-list", "POST /books/{id}/publish", "POST /books/{id}:publish", "POST /books/{id}/read",
			"POST /queue/pop ROWS", "POST /team/setMembers summary: 设置成员", "GET /books/{id}/start", "GET /books/{id}/start summary: Start reading, description: Returns the page, RECORD",
			"GET /x summary: Stop all scans", "GET /x/y summary: 角色状态修改, RECORD", "GET /x/y summary: 上传用户信息", "GET /order/close RECORD",
			"GET /books/{id}/y summary: Get a message, description: Marks it as read, RECORD", "GET /x/y operationId: JobController_cancel, RECORD",
			"GET /books/{id}/y summary: Get the next message and remove it, RECORD", "GET /books/{id}/y operationId: getAndResetCounter, RECORD",
			"GET /books/{id}/y parameters: [{name: markAsRead, in: query, schema: {type: boolean, default: true}}], RECORD",
			"GET /books/{id}/y summary: Benutzer löschen, RECORD",
			"GET /books/{id}/y description: Returns the next message. This also removes it from the inbox., RECORD",
			"GET /books/{id}/y parameters: [{name: op, in: query, required: true, schema: {enum: [view, lock]}}], RECORD",
		},
		Bulk: {
			"POST /books/batch-delete", "DELETE /books", "PUT /books", "DELETE /books/{id}/tags", "PUT /books/bulk_replace", "POST /flush",
			"GET /cache/flush summary: Get Cache Flush, RECORD", "GET /deleteBook", "GET /log/x summary: 清空日志", "POST /books/deleteAll QUERY_ID",
			"GET /admin/deleteall ROWS", "GET /admin/cleardb RECORD", "POST /books/search-and-delete ROWS", "DELETE /books parameters: [{name: id, in: query, schema: {}}, {name: tag, in: query, schema: {}}]",
		},
		Session: {"POST /logout", "GET /loginOut", "POST /jwt/blacklist", "GET /x/y summary: 退出登录", "DELETE /session"},
		Unknown: {
			"GET /frob", "GET /cache/frob OBJECT", "GET /frob ENVELOPE", "GET /frob QUERY_ID, OBJECT", "GET /books/frob/{id} OBJECT",
			"GET /books/{id}/frob responses: {204: {description: x}}", "POST /books/{id}/frob", "POST /frob ROWS",
			"GET /books/{id}/frob responses: {200: {description: x, content: {application/json: {schema: {properties: {affected: {type: integer}}}}}}}",
		},
	} {
		for _, line := range lines {
			op := build(t, append([]string{line}, common...)...).Operations[0]
			if op.Effect != want || len(op.Evidence) == 0 {
				t.Errorf("%s is taken for %s, want %s: %v", line, op.Effect, want, op.Evidence)
			}
		}
	}
}

func TestAGetThatAnswersLikeTheRecordsOwnIsNoRead(t *testing.T) {
	for line, want := range map[string]Effect{
		"GET /books/{id}/frob RECORD": Unknown, "GET /books/frob/{id} RECORD": Unknown,
		"GET /books/{id}/latest RECORD": Read, "GET /books/frob/{isbn} RECORD": Read, "GET /books/{id}/frob summary: Get its sequel, RECORD": Read,
	} {
		if op := build(t, line, "GET /books/{id} RECORD").Operations[0]; op.Effect != want {
			t.Errorf("%s is taken for %s, want %s: %v", line, op.Effect, want, op.Evidence)
		}
	}
}

// describe gives the list, create, read and delete of the resource that the last line is addressed to, and where its key goes.
func describe(g *Graph) string {
	op := g.Operations[len(g.Operations)-1]
	r := op.Target
	if r == nil {
		return op.Effect.String() + " of nothing"
	}
	where := "the path"
	if op.Key != nil {
		where = op.Key.where()
	}
	return fmt.Sprintf("%s by %s: %s, %s, %s, %s", op.Effect, where, name(r.List), name(r.Create), name(r.Read), name(r.Delete))
}

func TestAKeyMayTravelAnywhere(t *testing.T) {
	user := []string{"GET /user/list list", "POST /user/add BODY_NAME", "GET /user/detail QUERY_ID, RECORD", "POST /user/del BODY_IDS"}
	const ofUser = ": GET /user/list, POST /user/add, GET /user/detail, POST /user/del"
	beside := func(line string) []string { return append(slices.Clone(user), line) }
	for _, tt := range []struct {
		lines        []string
		config, want string
	}{
		{user, "", "delete by the body (ids)" + ofUser},
		{beside("POST /user/updateUser BODY_ID"), "", "update by the body (id)" + ofUser},
		{beside("GET /user/lock/{id}"), "", "action by the path" + ofUser},
		{beside("POST /user/changeStatus BODY_ID"), "", "update by the body (id)" + ofUser},
		{beside("POST /user/save BODY_ID"), "", "update by the body (id)" + ofUser},
		{beside("POST /user/setUserRoles " + taking("{properties: {id: {type: integer}, roleIds: {type: array, items: {type: integer}}}}")), "", "update by the body (id)" + ofUser},
		{beside("POST /user/downloadBadge " + taking("{properties: {userId: {type: integer}}}")), "", "action by the body (userId)" + ofUser},
		{append(slices.Clone(user), "GET /roles list", "GET /roles/{id}", "POST /user/removeUserRoles LINKS", "POST /user/addUserRoles LINKS"), "", "action by the body (userId)" + ofUser},
		{
			[]string{"GET /department/list list", "POST /department/del BODY_IDS", "POST /department/setHead " + taking("{properties: {deptId: {type: integer}}}")}, "",
			"update by the body (deptId): GET /department/list, -, -, POST /department/del",
		},
		{
			[]string{"POST /menu/getMenuList list", "POST /menu/addBaseMenu BODY_NAME", "POST /menu/deleteBaseMenu BODY_ID"}, "",
			"delete by the body (id): POST /menu/getMenuList, POST /menu/addBaseMenu, -, POST /menu/deleteBaseMenu",
		},
		{
			[]string{"POST /appRelease/exportRelease summary: Create a release, BODY_NAME", "POST /appRelease/deleteAppRelease BODY_ID"}, "",
			"delete by the body (id): -, POST /appRelease/exportRelease, -, POST /appRelease/deleteAppRelease",
		},
		// Nothing would remove what this adds, and the list is of other records.
		{beside("POST /user/addUserRoles LINKS"), "", "create of nothing"},
		{
			[]string{"POST /shop/list list", "POST /shop/addCoupon BODY_NAME", "POST /shop/deleteCoupon BODY_ID"}, "",
			"delete by the body (id): -, POST /shop/addCoupon, -, POST /shop/deleteCoupon",
		},
		// These ids may be those of other records, or be ignored.
		{beside("POST /user/deleteAddress QUERY_ID"), "", "bulk of nothing"},
		{beside("POST /user/updateAddress BODY_ID"), "", "action of nothing"},
		{beside("POST /user/updateUserAddress BODY_ID"), "", "action of nothing"},
		{beside("POST /user/update summary: 修改当前用户, BODY_ID"), "", "action of nothing"},
		{[]string{"GET /users list", "GET /users/{name}", "PATCH /user BODY_NAME"}, "", "bulk of nothing"},
		{[]string{"GET /tag/list list", "POST /tag/del parameters: [{name: groupId, in: query, required: true, schema: {}}]"}, "", "bulk of nothing"},

		{
			[]string{"POST /book.create BODY_NAME", "POST /book.info summary: Get a book, BODY_ID", "POST /book.delete BODY_ID"}, "",
			"delete by the body (id): -, POST /book.create, POST /book.info, POST /book.delete",
		},
		{
			[]string{"GET /book list", "POST /book BODY_NAME", "DELETE /book " + taking("{type: array, items: {type: integer}}")}, "",
			"delete by the body: GET /book, POST /book, -, DELETE /book",
		},
		{
			[]string{"POST /saveBook BODY_NAME", "GET /getBookById/{id} RECORD", "GET /deleteBook/{id}"}, "",
			"delete by the path: -, POST /saveBook, GET /getBookById/{id}, GET /deleteBook/{id}",
		},
		{
			[]string{"GET /shops/{id}", "POST /shops/{id}/tag/add BODY_NAME", "POST /shops/{id}/tag/remove BODY_NAME"}, "",
			"delete by the body (name): -, POST /shops/{id}/tag/add, -, POST /shops/{id}/tag/remove",
		},
		{
			[]string{"POST /pet/hatch BODY_NAME", "GET /pet/zap QUERY_ID"}, "words: {create: hatch, delete: [zap]}",
			"delete by the query (id): -, POST /pet/hatch, -, GET /pet/zap",
		},
		{
			[]string{"POST /pet/hatch BODY_NAME", "GET /pet/zap QUERY_ID"}, "operations: {POST /*/hatch: {effect: create}, GET /*/zap: {effect: delete}}",
			"delete by the query (id): -, POST /pet/hatch, -, GET /pet/zap",
		},
		{
			[]string{"POST /hatch BODY_NAME", "POST /zap BODY_ID"}, "operations: {POST /hatch: {undo: POST /zap}}",
			"delete by the body (id): -, POST /hatch, -, POST /zap",
		},
		{
			[]string{"POST /signup BODY_NAME", "GET /users/{id}", "POST /users/{id}/zap"}, "operations: {POST /signup: {undo: 'POST /users/{id}/zap'}}",
			"delete by the path: -, POST /signup, GET /users/{id}, POST /users/{id}/zap",
		},
	} {
		g := configured(t, tt.config, tt.lines...)
		if got := describe(g); got != tt.want {
			t.Errorf("%s\n got %s\nwant %s", tt.lines[len(tt.lines)-1], got, tt.want)
		}
		if err := g.CheckConfig("apiconform.yaml"); err != nil {
			t.Error(err)
		}
	}
}

func TestAnUndoThatCannotBeUsedIsAnError(t *testing.T) {
	g := configured(t, "operations:\n  POST /hatch: {undo: POST /zap}", "POST /hatch BODY_NAME", "POST /zap")
	if err := g.CheckConfig("a.yaml"); err == nil || !strings.Contains(err.Error(), "a.yaml:2: the undo of POST /hatch cannot be used: no input") {
		t.Errorf("the error is %v", err)
	}
}

func TestAnActionIsUndoneByItsOpposite(t *testing.T) {
	g := build(t, "POST /vms/{id}/start", "POST /vms/{id}/stop", "POST /vms/{id}/clone", "POST /jobs/{id}/stop")
	if got := fmt.Sprint(name(g.Operations[0].Undo), ", ", name(g.Operations[2].Undo), ", ", name(g.Operations[3].Undo)); got != "POST /vms/{id}/stop, -, -" {
		t.Errorf("the undos are %s", got)
	}
}

func TestReach(t *testing.T) {
	for line, want := range map[string]Reach{
		"POST /a/{id}/publish": ItsRecord, "PUT /a/{id} summary: Run settings": ItsRecord, "POST /a/{id}/restore": ItsParent,
		"POST /a/{id}/x summary: 使配置生效": ItsParent, "PUT /a/{id}/default": ItsParent, "POST /a/{id}/x operationId: sendInvoice": Outside,
	} {
		if got := build(t, line).Operations[0].Reach; got != want {
			t.Errorf("%s has reach %d, want %d", line, got, want)
		}
	}
}

func TestEvidenceIsRanked(t *testing.T) {
	op := configured(t, "operations: {GET /tag/del: {effect: delete}}", "GET /tag/list list", "GET /tag/del QUERY_ID").Operations[1]
	if got := fmt.Sprint(op.Evidence); got != "[{config its effect is stated} {structure the query (id) takes the key of one tag}]" {
		t.Errorf("the evidence is %s", got)
	}
}
