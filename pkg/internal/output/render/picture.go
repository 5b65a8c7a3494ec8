package render

import (
	"bytes"
	"image/png"

	"github.com/morseflow/morseflow/pkg/internal/output/render/figure"
	"github.com/morseflow/morseflow/pkg/internal/output/render/page"
	"github.com/morseflow/morseflow/pkg/internal/output/render/scene"
	"github.com/morseflow/morseflow/pkg/internal/output/summary"
)

// encodePicture returns one figure as SVG, PNG or HTML.
func encodePicture(s *summary.Summary, format Format, view *figure.View, width int) ([]byte, error) {
	fonts, err := scene.LoadFonts()
	if err != nil {
		return nil, err
	}
	shown, detail := s.Featured(), figure.ForPrint()
	if format == HTML {
		detail = figure.ForZooming()
	}
	drawing := figure.Draw(s, shown, view, detail, fonts)
	if format == HTML {
		return page.HTML(s.Report(shown), drawing.SVG(width, fonts)), nil
	}
	return encodeScene(drawing, format, width, fonts)
}

// encodeScene returns a drawing as SVG or PNG.
func encodeScene(drawing *scene.Scene, format Format, width int, fonts *scene.Fonts) ([]byte, error) {
	if format != PNG {
		return drawing.SVG(width, fonts), nil
	}
	image, err := drawing.Raster(width, fonts)
	if err != nil {
		return nil, err
	}
	var encoded bytes.Buffer
	err = png.Encode(&encoded, image)
	return encoded.Bytes(), err
}
