//go:build !(amd64 && unix)

package kernel

import "errors"

func nativeBackends() []Backend { return nil }

func compileNative(*Builder, Backend) (Program, error) { return nil, errors.ErrUnsupported }
