package client

import (
	"net/http"
	"testing"

	"github.com/apiconform/apiconform/internal/spec"
)

var (
	listing    = &spec.Operation{Method: http.MethodGet, Path: "/books"}
	recordRead = &spec.Operation{Method: http.MethodGet, Path: "/books/{id}"}
)

func answerOf(op *spec.Operation, body string) *Exchange {
	return &Exchange{Request: &Request{Method: op.Method, Operation: op}, Status: http.StatusOK, Body: []byte(body)}
}

func TestLearnedOutcomes(t *testing.T) {
	type bodies = map[string]Outcome
	for name, tt := range map[string]struct {
		samples map[Outcome]string
		// want is for answers to the list, and wantOfRecord for those to the read of one record.
		want, wantOfRecord bodies
	}{
		"codes like statuses": {
			samples: map[Outcome]string{Succeeded: `{"code":200,"msg":"","rows":[]}`, Absent: `{"code":404,"msg":"x"}`},
			want: bodies{
				`{"code":201,"msg":""}`: Succeeded, `{"code":401,"msg":""}`: NoLogin, `{"code":500,"msg":"创建失败"}`: Crashed,
				`{"code":601,"msg":"部门不存在"}`: Refused, `{"code":429}`: Limited,
				`{"id":1,"code":404,"msg":"a record"}`: Succeeded, `{"code":"CN","name":"China"}`: Succeeded, `[{"code":500}]`: Succeeded,
			},
		},
		"one code for all": {
			samples: map[Outcome]string{
				Succeeded: `{"code":0,"data":{"list":[]},"msg":"获取成功"}`, NoLogin: `{"code":7,"data":{"reload":true},"msg":"who?"}`,
				Absent: `{"code":7,"data":{},"msg":"获取失败"}`,
			},
			want: bodies{
				`{"code":7,"msg":"who?"}`: NoLogin, `{"code":7,"msg":"token已过期"}`: NoLogin, `{"code":7,"msg":"获取失败"}`: Refused,
				`{"code":7,"msg":"record not found"}`: Absent, `{"code":7,"msg":"UNIQUE constraint failed: t.name"}`: Crashed,
				`{"code":7,"msg":"invalid JSON: unexpected token"}`: Invalid, `{"code":7,"msg":"权限不足"}`: Forbidden, `{"code":7,"msg":""}`: Refused,
				`{"code":0,"msg":"记录不存在"}`: Succeeded,
			},
			wantOfRecord: bodies{`{"code":7,"msg":"获取失败"}`: Absent, `{"code":0,"data":null}`: Succeeded},
		},
		"500 for all, and no data for what is absent": {
			samples: map[Outcome]string{Succeeded: `{"code":200,"msg":"查询成功","rows":[]}`, Absent: `{"code":200,"msg":"操作成功"}`},
			want: bodies{
				`{"code":500,"msg":"新增失败，名称已存在"}`: Conflict, `{"code":500,"msg":"不允许删除"}`: Refused, `{"code":500,"msg":"系统异常"}`: Crashed,
				`{"code":200,"msg":"操作成功"}`: Succeeded,
			},
			wantOfRecord: bodies{`{"code":200,"data":null}`: Absent, `{"code":200,"data":{"id":1}}`: Succeeded},
		},
		"statuses with other meanings": {
			samples: map[Outcome]string{Succeeded: `{"errno":0,"errmsg":"成功","data":[]}`, NoLogin: `{"errno":501,"errmsg":"请登录"}`},
			want:    bodies{`{"errno":501,"errmsg":""}`: NoLogin, `{"errno":401,"errmsg":"参数不对"}`: Invalid},
		},
		"a flag": {
			samples: map[Outcome]string{Succeeded: `{"ok":true,"channels":[]}`, NoLogin: `{"ok":false,"error":"not_authed"}`},
			want:    bodies{`{"ok":false,"error":"channel_not_found"}`: Absent, `{"ok":true,"ts":"1"}`: Succeeded},
		},
		"a word": {
			samples: map[Outcome]string{Succeeded: `{"status":"success","data":[]}`},
			want:    bodies{`{"status":"error","message":"x"}`: Refused, `{"status":"UP"}`: Succeeded, `{"status":"pending","message":"queued"}`: Succeeded},
		},
		"a code inside a header": {
			samples: map[Outcome]string{Succeeded: `{"data":[],"meta":{"status":200,"msg":"获取成功"}}`},
			want:    bodies{`{"data":null,"meta":{"status":403,"msg":""}}`: Forbidden},
		},
		"a code on failures alone": {
			samples: map[Outcome]string{Succeeded: `[]`, NoLogin: `{"errcode":40014,"errmsg":"x"}`},
			want:    bodies{`{"errcode":40014,"errmsg":"y"}`: NoLogin, `{"errcode":0,"errmsg":"ok"}`: Succeeded, `{"errcode":60011,"errmsg":"z"}`: Refused},
		},
		"no envelope": {
			samples: map[Outcome]string{Succeeded: `{"status":"ok","version":"1"}`, NoLogin: `{"status":"ok","version":"1"}`},
			want:    bodies{`{"status":"failed","message":"the job failed"}`: Succeeded},
		},
		"an open record with a state": {
			samples: map[Outcome]string{Succeeded: `{"status":"degraded"}`, NoLogin: `{"status":"degraded"}`, Absent: `{"status":"unknown","message":"hello"}`},
			want:    bodies{`{"status":"failed","message":"the job failed"}`: Succeeded},
		},
	} {
		t.Run(name, func(t *testing.T) {
			from := Calibration{RecordReads: map[*spec.Operation]bool{recordRead: true}}
			for expected, op := range map[Outcome]*spec.Operation{Succeeded: listing, NoLogin: listing, Absent: recordRead} {
				if body, ok := tt.samples[expected]; ok {
					from.Samples = append(from.Samples, Sample{answerOf(op, body), expected})
				}
			}
			codes := learn(&Codes{}, from)
			for op, want := range map[*spec.Operation]bodies{listing: tt.want, recordRead: tt.wantOfRecord} {
				for body, outcome := range want {
					x := answerOf(op, body)
					if x.reading = codes.read(x); x.Outcome() != outcome {
						t.Errorf("%s from %s has the outcome %d, want %d", body, op.Path, x.Outcome(), outcome)
					}
				}
			}
		})
	}
}
