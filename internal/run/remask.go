package run

import (
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/client/secret"
	"github.com/apiconform/apiconform/reports"
)

// MaskNames hides what stands under the names of a config's `mask`, in a report that was made without them.
func MaskNames(r *reports.Report, names []string) {
	if len(names) == 0 {
		return
	}
	vault := secret.NewVault(names...)
	for i := range r.Results {
		if res := &r.Results[i]; len(res.Findings) > 0 {
			maskFindings(res, vault.With())
		}
	}
	secret.MaskFields(vault, r)
}

// maskFindings learns the values from the exchanges first, since a message may quote one without its name.
func maskFindings(res *reports.Result, vault *secret.Vault) {
	for i := range res.Findings {
		f := &res.Findings[i]
		x := f.Exchange
		if x == nil {
			continue
		}
		vault.Learn("", x.RequestBody)
		vault.Learn("", x.ResponseBody)
		sent := slices.Clone(x.RequestHeaders)
		maskHeaders(x.RequestHeaders, vault)
		maskHeaders(x.ResponseHeaders, vault)
		if !slices.Equal(sent, x.RequestHeaders) || vault.Mask(x.URL) != x.URL || vault.Mask(x.RequestBody) != x.RequestBody {
			f.Curl, f.Note = "", "`mask` left out the curl line; `apiconform replay` repeats the request"
		}
	}
	secret.MaskFields(vault, res)
}

func maskHeaders(headers []reports.Header, vault *secret.Vault) {
	for i, h := range headers {
		if vault.Hides(h.Name) && !strings.Contains(h.Value, secret.Masked) {
			vault.LearnValue(h.Value)
			headers[i].Value = secret.Masked
		}
	}
}
